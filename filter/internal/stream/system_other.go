//go:build !unix

package stream

const readable, writable = 0, 0

func ready(uintptr, int16, int) bool { return false }
func inBackground(uintptr) bool      { return false }
