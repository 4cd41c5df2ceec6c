//go:build unix

package safefile

import (
	"errors"
	"io/fs"
	"os"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// NoPolling means nothing to a regular file, but spares package os four calls for each open.
const NoPolling = unix.O_NONBLOCK

const noFollow = unix.O_NOFOLLOW

// replacesOpenFiles says that a rename can take the name of a file that is open.
const replacesOpenFiles = true

// A fileKey is a device and an inode.
type fileKey struct{ device, inode uint64 }

const keyIsIdentity = true

func keyOf(info fs.FileInfo) fileKey {
	stat := info.Sys().(*syscall.Stat_t)
	return fileKey{uint64(stat.Dev), uint64(stat.Ino)} //nolint:unconvert // the types differ between systems
}

type systemInfo struct{ stat unix.Stat_t }

func statSystem(f *os.File) (s systemInfo, err error) {
	err = unix.Fstat(int(f.Fd()), &s.stat)
	return s, err
}

// copyTimes does without os.Chtimes, which ends in the year 2262.
func (s *Source) copyTimes(path string) error {
	return unix.UtimesNano(path, []unix.Timespec{s.stat.Atim, s.stat.Mtim})
}

// changed cannot be set back, as the modification time can.
func (s *systemInfo) changed() time.Time { return time.Unix(s.stat.Ctim.Unix()) }

func (s *systemInfo) hasOwnerOf(other *systemInfo) bool {
	return s.stat.Uid == other.stat.Uid && s.stat.Gid == other.stat.Gid
}

func (s *systemInfo) sharesGroupWith(f *os.File) bool {
	other, err := statSystem(f)
	return err == nil && s.stat.Gid == other.stat.Gid
}

// copyOwner does what the user may, and returns the mode less any bits that
// would then grant something to the wrong user or group.
func (s *systemInfo) copyOwner(f *os.File, mode fs.FileMode) fs.FileMode {
	if f.Chown(int(s.stat.Uid), int(s.stat.Gid)) == nil {
		return mode
	}
	if f.Chown(-1, int(s.stat.Gid)) != nil {
		// Anyone may have moved between "group" and "others", so each gets only what both had.
		both := mode & (mode >> 3) & 0o007
		mode = mode&^(fs.ModeSetgid|0o077) | both<<3 | both
	}
	if f.Chown(int(s.stat.Uid), -1) != nil {
		mode &^= fs.ModeSetuid
	}
	return mode
}

// HasOtherNames reports a file with hard links.
func HasOtherNames(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink > 1
}

// MaxOpen returns how many files the process may have open.
var MaxOpen = sync.OnceValue(func() int {
	var limit unix.Rlimit
	_ = unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) // 0 is the safe side
	return int(min(limit.Cur, 1<<20))
})

// SyncDirectory waits until the names in a directory are on disk.
func SyncDirectory(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	err = dir.Sync()
	if errors.Is(err, unix.EINVAL) || errors.Is(err, unix.ENOTSUP) {
		err = nil // the file system has no such operation
	}
	return errors.Join(err, dir.Close())
}
