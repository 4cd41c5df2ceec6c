//go:build unix

package basefs

import "syscall"

// Owner returns the user and group, or -1 for each if the base does not say.
func (i *Info) Owner() (uid, gid int) {
	if stat, ok := i.Sys().(*syscall.Stat_t); ok && stat != nil {
		return int(stat.Uid), int(stat.Gid)
	}
	return -1, -1
}
