//go:build !unix

package basefs

// Owner returns -1 for user and group, which this system does not have.
func (*Info) Owner() (uid, gid int) { return -1, -1 }
