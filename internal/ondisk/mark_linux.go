package ondisk

import (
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
