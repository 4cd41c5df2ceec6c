package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/hzip/hzip/internal/ondisk"
)

// holdOffWriters looks for writers of a file that is open for reading only. If it gets a read lease, there
// is none, and new ones wait until admitWriters or Close. A lease is only for the owner, or with CAP_LEASE.
func holdOffWriters(f *os.File) writers {
	if ondisk.IsMarkedAsLog(f) {
		return someWriter
	}
	_, err := unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	if err == nil {
		return noWriter
	}
	isLocal := !isNetworked(f) // a network file system refuses a lease for other reasons too
	if err == unix.EAGAIN && isLocal {
		return someWriter
	}
	if found := writersInProc(f); isLocal || found == someWriter {
		return found
	}
	return writersUnknown // they may be on another machine
}

func admitWriters(f *os.File) {
	_, _ = unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_UNLCK) // there may be no lease
}

func isNetworked(f *os.File) bool {
	var volume unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &volume) != nil {
		return true
	}
	kind := uint32(volume.Type)
	return kind == unix.NFS_SUPER_MAGIC || kind == unix.CIFS_SUPER_MAGIC || kind == unix.SMB2_SUPER_MAGIC
}

// writersInProc looks at the open files of all processes.
func writersInProc(f *os.File) writers {
	info, err := f.Stat()
	processes, _ := filepath.Glob("/proc/[0-9]*") // the pattern is valid
	if err != nil || len(processes) == 0 {
		return writersUnknown
	}
	found := noWriter
	for _, process := range processes {
		writes, err := hasOpenForWriting(process, info)
		if writes {
			return someWriter
		}
		if errors.Is(err, fs.ErrPermission) {
			found = writersUnknown
		}
	}
	return found
}

// hasOpenForWriting takes a process's folder in /proc. Its descriptors may go at any time.
func hasOpenForWriting(process string, file fs.FileInfo) (bool, error) {
	descriptors, err := os.ReadDir(process + "/fd")
	for _, descriptor := range descriptors {
		// The mode of the link says how the file is open.
		if link, err := descriptor.Info(); err != nil || link.Mode()&0o200 == 0 {
			continue
		}
		open, err := os.Stat(process + "/fd/" + descriptor.Name())
		if errors.Is(err, fs.ErrPermission) || err == nil && os.SameFile(open, file) {
			return err == nil, err
		}
	}
	return false, err
}
