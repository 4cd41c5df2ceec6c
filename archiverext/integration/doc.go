// Package integration tests archiverext against github.com/mholt/archives. It is
// a module of its own, so that hzip's users do not come to require that library.
package integration
