//go:build unix

package stream

import "golang.org/x/sys/unix"

const readable, writable = unix.POLLIN, unix.POLLOUT

// ready waits until a call on fd would not block, for at most so many milliseconds.
func ready(fd uintptr, events int16, timeout int) bool {
	for {
		polled := []unix.PollFd{{Fd: int32(fd), Events: events}}
		if n, err := unix.Poll(polled, timeout); err != unix.EINTR {
			return n > 0 && polled[0].Revents&unix.POLLNVAL == 0
		}
	}
}

func inBackground(fd uintptr) bool {
	owner, err := unix.IoctlGetInt(int(fd), unix.TIOCGPGRP)
	own, _ := unix.Getpgid(0) // it cannot fail for the caller
	return err == nil && owner > 0 && owner != own
}
