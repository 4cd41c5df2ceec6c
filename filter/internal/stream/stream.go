// Package stream reads and writes descriptors that other processes share: pipes,
// sockets and terminals.
package stream

import (
	"errors"
	"os"
	"sync/atomic"
	"syscall"

	"golang.org/x/term"

	"github.com/hzip/hzip/filter/internal/signals"
)

// large is how much must pass before a pipe is enlarged. Each user has a quota of
// pipe memory, which idle filters must not use up.
const large = 1 << 20

// A Stream waits where its descriptor has been made non-blocking, as any process
// that shares it may do at any time.
type Stream struct {
	file  *os.File
	count atomic.Int64
}

// New returns a stream on file.
func New(file *os.File) *Stream { return &Stream{file: file} }

// Count returns how many bytes have passed. It may be called at any time.
func (s *Stream) Count() int64 { return s.count.Load() }

func (s *Stream) passed(n int) {
	if total := s.count.Add(int64(n)); total >= large && total-int64(n) < large {
		withDescriptor(s.file, enlargePipe)
	}
}

func (s *Stream) Read(p []byte) (int, error) {
	for {
		n, err := s.file.Read(p)
		s.passed(n)
		if n > 0 || !errors.Is(err, syscall.EAGAIN) {
			return n, err
		}
		s.AwaitInput()
	}
}

func (s *Stream) Write(p []byte) (done int, err error) {
	for {
		n, err := s.file.Write(p[done:])
		done += n
		s.passed(n)
		if errors.Is(err, syscall.EPIPE) {
			signals.BrokenPipe()
		}
		if !errors.Is(err, syscall.EAGAIN) {
			return done, err
		}
		withDescriptor(s.file, func(fd uintptr) { ready(fd, writable, forever) })
	}
}

// AwaitInput returns once Read would not block. It reports false at once on a
// system that cannot tell.
func (s *Stream) AwaitInput() (ok bool) {
	withDescriptor(s.file, func(fd uintptr) { ok = ready(fd, readable, forever) })
	return ok
}

// HasInput reports that Read would not block.
func (s *Stream) HasInput() (ok bool) {
	withDescriptor(s.file, func(fd uintptr) { ok = ready(fd, readable, 0) })
	return ok
}

const forever = -1

// IsTerminal reports whether f is one.
func IsTerminal(f *os.File) (terminal bool) {
	withDescriptor(f, func(fd uintptr) { terminal = term.IsTerminal(int(fd)) })
	return terminal
}

// Columns returns the width of a terminal, or 0.
func Columns(f *os.File) (columns int) {
	withDescriptor(f, func(fd uintptr) { columns, _, _ = term.GetSize(int(fd)) })
	return max(columns, 0)
}

// InBackground reports that another job has the terminal f.
func InBackground(f *os.File) (background bool) {
	withDescriptor(f, func(fd uintptr) { background = inBackground(fd) })
	return background
}

// withDescriptor avoids File.Fd, which would change a shared descriptor's mode.
func withDescriptor(f *os.File, use func(fd uintptr)) {
	if raw, err := f.SyscallConn(); err == nil {
		_ = raw.Control(use) // fails only for a closed file, which is no terminal or pipe
	}
}
