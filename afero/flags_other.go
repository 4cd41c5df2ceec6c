//go:build !unix

package hzipfs

// These systems lack the two flags, and no caller has all bits set.
const (
	noFollow      = -1
	onlyDirectory = -1
)
