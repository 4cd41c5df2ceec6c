//go:build !linux

package pipeline

// yieldThread does nothing: only Linux offers the call to Go programs.
func yieldThread() {}
