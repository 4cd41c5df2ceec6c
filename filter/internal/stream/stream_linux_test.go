package stream

import (
	"bytes"
	"errors"
	"io"
	"os"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestPipeGrowsLateAndMayBecomeNonBlocking(t *testing.T) {
	var fds [2]int
	if err := unix.Pipe(fds[:]); err != nil {
		t.Fatal(err)
	}
	in, out := os.NewFile(uintptr(fds[0]), "in"), os.NewFile(uintptr(fds[1]), "out")
	if err := errors.Join(unix.SetNonblock(fds[0], true), unix.SetNonblock(fds[1], true)); err != nil {
		t.Fatal(err)
	}
	size := func() int {
		n, _ := unix.FcntlInt(uintptr(fds[0]), unix.F_GETPIPE_SZ, 0) // 0 fails the test
		return n
	}
	data, written := bytes.Repeat([]byte("0123456789"), large/4), make(chan error)
	go func() {
		time.Sleep(10 * time.Millisecond) // so that the reader finds nothing at first
		_, err := New(out).Write(data)
		written <- errors.Join(err, out.Close())
	}()
	r, got := New(in), make([]byte, len(data))
	_, firstErr := io.ReadFull(r, got[:1000])
	early := size()
	_, err := io.ReadFull(r, got[1000:])
	if err := errors.Join(firstErr, err, <-written); err != nil || !bytes.Equal(got, data) || early >= pipeSize || size() != pipeSize {
		t.Errorf("the pipe went from %d to %d bytes: %v", early, size(), err)
	}
	_ = in.Close() // it was only read
}
