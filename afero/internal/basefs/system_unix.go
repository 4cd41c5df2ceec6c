//go:build unix && !aix && !solaris

package basefs

import (
	"syscall"
)

// keepsOpenFiles says that a file may be renamed or removed while it is open.
const keepsOpenFiles = true

// noPolling means nothing to a regular file, but spares package os four calls for each open.
const noPolling = syscall.O_NONBLOCK

// readSystem reports whether the info is of a file of the operating system.
func (i *Info) readSystem() bool {
	stat, _ := i.origin.Sys().(*syscall.Stat_t)
	if stat != nil {
		i.id, i.links = ID{device: uint64(stat.Dev), inode: stat.Ino}, uint64(stat.Nlink) //nolint:unconvert // the types differ between systems
		i.uid, i.gid = int(stat.Uid), int(stat.Gid)
	}
	return stat != nil
}
