package basefs

import (
	"fmt"
	"os"

	"github.com/spf13/afero"
	"golang.org/x/sys/unix"
)

// isOnlyOpener asks for a write lease, which is granted only to a file's sole opener.
func isOnlyOpener(file *os.File) bool {
	if _, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_WRLCK); err != nil {
		return false
	}
	_, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_UNLCK)
	return err == nil
}

// sizeBetweenWrites looks for the hole at the end of a file. Unlike fstat, that waits for
// a write that is under way.
func sizeBetweenWrites(file *os.File, size int64) (int64, bool) {
	end, err := file.Seek(max(size-1, 0), unix.SEEK_HOLE)
	return end, err == nil
}

// reopenForWriting works wherever the file has been moved.
func reopenForWriting(file *os.File) (afero.File, error) {
	return os.OpenFile(fmt.Sprint("/proc/self/fd/", file.Fd()), os.O_WRONLY, 0)
}
