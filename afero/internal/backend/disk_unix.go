//go:build unix

package backend

import (
	"io/fs"
	"syscall"
)

const (
	// keepsOpenFiles says that a file may be renamed or removed while it is open.
	keepsOpenFiles = true
	// noPolling means nothing to a regular file, but spares package os four calls for each open.
	noPolling = syscall.O_NONBLOCK
	// NoFollow and OnlyDirectory are the flags of OpenFile that not every system has.
	NoFollow, OnlyDirectory = syscall.O_NOFOLLOW, syscall.O_DIRECTORY
)

//nolint:unconvert // the types differ between systems
func recognizeSystemFile(info fs.FileInfo) (Identity, bool) {
	stat, _ := info.Sys().(*syscall.Stat_t)
	if stat == nil {
		return Identity{}, false
	}
	id := ID{device: uint64(stat.Dev), inode: stat.Ino}
	return Identity{id: id, Links: uint64(stat.Nlink), Owner: Owner{int(stat.Uid), int(stat.Gid)}}, true
}
