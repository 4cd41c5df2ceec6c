//go:build !unix

package signals

import "syscall"

func fatal() []syscall.Signal {
	return []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}
}

func dieOfBrokenPipe() {}
