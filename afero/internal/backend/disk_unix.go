//go:build unix && !aix && !solaris

package backend

import (
	"io/fs"
	"syscall"
)

//nolint:unconvert // the types differ between systems
func recognizeSystemFile(info fs.FileInfo) (Identity, bool) {
	stat, _ := info.Sys().(*syscall.Stat_t)
	if _, isInMemory := recognizeMemoryFile(info); stat == nil || isInMemory { // MemMapFs makes up a Stat_t
		return Identity{}, false
	}
	id := ID{device: uint64(stat.Dev), inode: stat.Ino}
	return Identity{ID: id, Links: uint64(stat.Nlink), UID: int(stat.Uid), GID: int(stat.Gid)}, true
}
