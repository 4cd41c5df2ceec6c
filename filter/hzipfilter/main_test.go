package main

import (
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// With the C library, start-up is slower and each thread reserves 64 MiB of
// address space, which fails under ulimit -v.
func TestPlainBuildLinksNoCLibrary(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it is about the build for Linux")
	}
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", ".")
	list.Env = append(os.Environ(), "CGO_ENABLED=1", "GOOS=linux", "GOFLAGS=")
	packages, err := list.Output()
	if err != nil || slices.Contains(strings.Fields(string(packages)), "runtime/cgo") {
		t.Errorf("the command imports runtime/cgo, or go list failed: %v", err)
	}
}
