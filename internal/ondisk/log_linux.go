package ondisk

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// logMark is the byte, far past the end of any file, on which each writer of a log has a shared
// lock. Nothing waits for it, but no file that has it is replaced.
const logMark = 1 << 62

// MarkAsLog sets or clears the mark for a file that is open for reading. Closing the file clears it too.
func MarkAsLog(file *os.File, set bool) {
	mark := unix.Flock_t{Type: unix.F_UNLCK, Start: logMark, Len: 1}
	if set {
		mark.Type = unix.F_RDLCK
	}
	_ = unix.FcntlFlock(file.Fd(), unix.F_OFD_SETLK, &mark) // not every file system has locks
}

// IsMarkedAsLog reports that another opener of the file has set the mark.
func IsMarkedAsLog(file *os.File) bool {
	mark := unix.Flock_t{Type: unix.F_WRLCK, Start: logMark, Len: 1}
	err := unix.FcntlFlock(file.Fd(), unix.F_OFD_GETLK, &mark)
	return err == nil && mark.Type == unix.F_RDLCK && mark.Start == logMark
}

// IsOnlyOpener asks for a write lease, which is granted only to a file's sole opener.
func IsOnlyOpener(file *os.File) bool {
	if _, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_WRLCK); err != nil {
		return false
	}
	_, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_UNLCK)
	return err == nil
}

// SizeBetweenWrites looks for the hole at the end of a file that had size bytes. Unlike fstat, that waits for
// a write that is under way. It returns 0 if it cannot tell.
func SizeBetweenWrites(file *os.File, size int64) int64 {
	end, _ := file.Seek(max(size-1, 0), unix.SEEK_HOLE) // it gives 0 with an error
	return end
}

// Reopen opens the same file with other flags, wherever it has been moved.
func Reopen(file *os.File, flag int) (*os.File, error) {
	again, err := os.OpenFile(fmt.Sprint("/proc/self/fd/", file.Fd()), flag, 0)
	return again, errors.Unwrap(err) // the path would mean nothing to the user
}
