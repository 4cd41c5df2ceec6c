// Package threads holds the limits on threads, which the codec and the command share.
package threads

import "runtime"

const (
	// Default is the most that are used unasked. Beyond it, reading and writing in order is the limit.
	Default = 8
	most    = 64
)

// Count returns how many to use if so many were asked for. Zero or less asks for one for each processor.
func Count(asked int) int {
	if asked > 0 {
		return min(asked, most)
	}
	return min(runtime.GOMAXPROCS(0), Default)
}
