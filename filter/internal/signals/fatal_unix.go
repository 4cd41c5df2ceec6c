//go:build unix

package signals

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// fatal returns the signals that end a Go program and can be caught, and SIGXCPU, which
// SIGKILL follows.
func fatal() (signals []syscall.Signal) {
	for _, name := range []string{
		"SIGHUP", "SIGINT", "SIGQUIT", "SIGILL", "SIGTRAP", "SIGABRT", "SIGBUS", "SIGFPE", "SIGSEGV", "SIGPIPE",
		"SIGTERM", "SIGSTKFLT", "SIGXCPU", "SIGSYS", "SIGEMT",
	} {
		if s := unix.SignalNum(name); s != 0 {
			signals = append(signals, s)
		}
	}
	return signals
}

// dieOfBrokenPipe gives standard output one, as Go dies of no other SIGPIPE.
func dieOfBrokenPipe() {
	if r, w, err := os.Pipe(); err == nil && r.Close() == nil && unix.Dup2(int(w.Fd()), 1) == nil {
		_, _ = os.Stdout.Write([]byte{0}) // it does not return
	}
}
