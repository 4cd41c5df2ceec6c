//go:build !unix

package kernel

import "testing"

// fencedPages has no fences here; the tests still compare results.
func fencedPages(_ *testing.T, size int) []byte { return make([]byte, size) }
