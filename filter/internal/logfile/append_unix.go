//go:build unix

package logfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// Appends reports a regular file that is open with O_APPEND, as after ">>".
func Appends(file *os.File) bool {
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return false
	}
	flags, err := unix.FcntlInt(file.Fd(), unix.F_GETFL, 0)
	return err == nil && flags&unix.O_APPEND != 0
}
