//go:build unix

package hzipfs

import "syscall"

const (
	noFollow      = syscall.O_NOFOLLOW
	onlyDirectory = syscall.O_DIRECTORY
)
