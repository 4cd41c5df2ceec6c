//go:build !linux

package stream

// enlargePipe does nothing: only Linux lets a process resize a pipe.
func enlargePipe(uintptr) {}
