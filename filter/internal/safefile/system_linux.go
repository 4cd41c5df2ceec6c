package safefile

import (
	"os"

	"golang.org/x/sys/unix"
)

func renameIfFree(from, to string) error {
	return os.NewSyscallError("rename", unix.Renameat2(unix.AT_FDCWD, from, unix.AT_FDCWD, to, unix.RENAME_NOREPLACE))
}

func swapNames(a, b string) error {
	return os.NewSyscallError("rename", unix.Renameat2(unix.AT_FDCWD, a, unix.AT_FDCWD, b, unix.RENAME_EXCHANGE))
}

// volumeSyncs says, by device, whether one sync has served all of a group's files.
type volumeSyncs map[uint64]bool

// covers reports that f, which was written before the first call, is on disk.
func (v volumeSyncs) covers(f *os.File) (bool, error) {
	fd := int(f.Fd())
	var stat unix.Stat_t
	if unix.Fstat(fd, &stat) != nil {
		return false, nil
	}
	device := uint64(stat.Dev) //nolint:unconvert // the type differs between processors
	if _, tried := v[device]; !tried {
		var volume unix.Statfs_t
		v[device] = unix.Fstatfs(fd, &volume) == nil && syncsAsAWhole(uint32(volume.Type)) && unix.Syncfs(fd) == nil
	}
	if !v[device] {
		return false, nil
	}
	// This reports a failed write of this one file, which syncfs may not. It does so only once.
	err := unix.SyncFileRange(fd, 0, 0, unix.SYNC_FILE_RANGE_WRITE_AND_WAIT)
	return err != unix.ENOSYS && err != unix.EPERM, err
}

// syncsAsAWhole is false for FUSE and network file systems, where syncfs may do nothing.
func syncsAsAWhole(kind uint32) bool {
	switch kind {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, unix.OVERLAYFS_SUPER_MAGIC:
		return true
	}
	return false
}
