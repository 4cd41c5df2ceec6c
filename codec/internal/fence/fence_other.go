//go:build !unix

package fence

import "testing"

// Pages has no fences here; the tests still compare results.
func Pages(_ testing.TB, size int) []byte { return make([]byte, size) }
