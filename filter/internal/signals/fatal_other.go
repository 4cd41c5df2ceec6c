//go:build !unix

package signals

import "syscall"

var fatal = []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}
