// Package fence gives tests memory that assembly cannot overrun unnoticed.
package fence
