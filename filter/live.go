package filter

import (
	"bytes"
	"cmp"
	"io"
	"sync"
	"time"

	"github.com/hzip/hzip/filter/internal/signals"
	"github.com/hzip/hzip/filter/internal/stream"
)

// liveBuffer is as much as a pipe can hold.
const liveBuffer = 1 << 20

// A liveCopy compresses under --flush-every. It flushes some time after the first
// unflushed byte, even if the input stalls, and a signal ends its frame.
type liveCopy struct {
	in     *input
	source *stream.Stream
	delay  time.Duration

	mu     sync.Mutex // held from a read until its bytes are in z
	z      compressor
	buffer []byte
	timer  *time.Timer // nil while nothing waits
	// lineStarted is when an unfinished line began to wait. It is zero without one.
	lineStarted time.Time
	ended       bool
}

func compressLive(z compressor, in *input, delay time.Duration) (err error) {
	l := &liveCopy{in: in, source: stream.New(in.file), delay: delay, z: z, buffer: make([]byte, liveBuffer)}
	defer signals.BeforeExit(l.flushBeforeExit)()
	for err == nil {
		err = l.step()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ended = true
	if err == io.EOF {
		return z.Close()
	}
	return cmp.Or(err, z.Flush()) // in a pipe the frame stays open, as it lacks data
}

// step waits for input without the lock. Where the system cannot do that, a signal
// may come between the read and the write.
func (l *liveCopy) step() error {
	var n int
	var err error
	ready := l.source.AwaitInput()
	if !ready {
		n, err = l.in.reader.Read(l.buffer)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if ready {
		n, err = l.in.reader.Read(l.buffer)
	}
	return cmp.Or(l.take(l.buffer[:n]), err)
}

// take passes input on, and sees to its flush.
func (l *liveCopy) take(p []byte) error {
	if l.timer == nil {
		l.timer = time.AfterFunc(l.delay, l.flush)
	}
	_, err := l.z.Write(p)
	switch {
	case len(p) == 0:
	case p[len(p)-1] == '\n':
		l.lineStarted = time.Time{}
	case l.lineStarted.IsZero() || bytes.IndexByte(p, '\n') >= 0:
		l.lineStarted = time.Now()
	}
	return err
}

// flush keeps an unfinished line out of a log for as long as the delay allows, since
// another writer's lines could land in the middle of it.
func (l *liveCopy) flush() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.timer = nil
	if l.ended {
		return
	}
	grace := l.delay - time.Since(l.lineStarted)
	if log, isLog := l.z.(*frameWriter); isLog && grace > 0 && log.flushLines() {
		l.timer = time.AfterFunc(grace, l.flush)
		return
	}
	l.lineStarted = time.Time{}
	_ = l.z.Flush() // the next call repeats an error
}

// flushBeforeExit ends the frame before a signal ends the process. It also takes the bytes that a
// pipe still holds, as their writer has been told that they arrived.
func (l *liveCopy) flushBeforeExit() {
	l.mu.Lock() // for good
	if l.ended {
		return
	}
	if !l.in.info.Mode().IsRegular() && l.source.HasInput() {
		n, _ := l.source.Read(l.buffer) // no error can be reported any more
		_, _ = l.z.Write(l.buffer[:n])
	}
	_ = l.z.Close()
}
