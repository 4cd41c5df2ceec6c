package stream

import "golang.org/x/sys/unix"

// pipeSize is the most that Linux grants without privileges, by default.
const pipeSize = 1 << 20

// enlargePipe lets a pipe hold several blocks, so that its two ends do not have
// to take turns. A refusal only costs speed.
func enlargePipe(fd uintptr) {
	if size, err := unix.FcntlInt(fd, unix.F_GETPIPE_SZ, 0); err == nil && size < pipeSize {
		_, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, pipeSize)
	}
}
