//go:build unix

package safefile

import (
	"errors"
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

type systemInfo struct{ stat unix.Stat_t }

func statSystem(f *os.File) (s systemInfo, err error) {
	err = unix.Fstat(int(f.Fd()), &s.stat)
	return s, err
}

func (s *systemInfo) accessed() time.Time { return time.Unix(s.stat.Atim.Unix()) }

// changed cannot be set back, as the modification time can.
func (s *systemInfo) changed() time.Time { return time.Unix(s.stat.Ctim.Unix()) }

// copyOwner does what the user may, and returns the mode less any bits that
// would then grant something to the wrong user or group.
func (s *systemInfo) copyOwner(f *os.File, mode fs.FileMode) fs.FileMode {
	if f.Chown(-1, int(s.stat.Gid)) != nil {
		mode = mode&^(fs.ModeSetgid|0o070) | mode&(mode<<3)&0o070
	}
	if f.Chown(int(s.stat.Uid), -1) != nil {
		mode &^= fs.ModeSetuid
	}
	return mode
}

func umask() fs.FileMode {
	mask := unix.Umask(0o077)
	unix.Umask(mask)
	return fs.FileMode(mask)
}

func syncDirectory(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	if err = dir.Sync(); errors.Is(err, unix.EINVAL) || errors.Is(err, unix.ENOTSUP) {
		err = nil // the file system has no such operation
	}
	return errors.Join(err, dir.Close())
}
