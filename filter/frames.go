package filter

import (
	"bytes"
	"io"

	"github.com/hzip/hzip/internal/ondisk"
)

// A frameWriter is a compressor for a live log. Each of its writes is made of whole frames, so the log
// is whole after every write. It ends them between lines, unless Flush or a very long line comes first.
type frameWriter struct {
	w       io.Writer
	encode  func(dst, plain []byte) []byte
	waiting []byte
	frames  []byte
	started bool
	err     error
}

// maxLiveFrame is the most plain bytes that go into one write.
const maxLiveFrame = 1 << 20

func (f *frameWriter) Write(p []byte) (int, error) {
	f.waiting = append(f.waiting, p...)
	for len(f.waiting) > maxLiveFrame {
		f.send(len(ondisk.WholeLines(f.waiting, maxLiveFrame)))
	}
	return len(p), f.err
}

// flushLines is Flush for all but an unfinished line. It reports whether one is left.
func (f *frameWriter) flushLines() bool {
	if size := bytes.LastIndexByte(f.waiting, '\n') + 1; size > 0 {
		f.send(size)
	}
	return len(f.waiting) > 0
}

func (f *frameWriter) Flush() error {
	if len(f.waiting) > 0 {
		f.send(len(f.waiting))
	}
	return f.err
}

// Close is Flush, but gives an empty input its one frame.
func (f *frameWriter) Close() error {
	if !f.started {
		f.send(len(f.waiting))
	}
	return f.Flush()
}

// send writes the first size bytes that wait.
func (f *frameWriter) send(size int) {
	if f.err == nil {
		f.frames = f.encode(f.frames[:0], f.waiting[:size])
		_, f.err = f.w.Write(f.frames)
	}
	f.waiting = append(f.waiting[:0], f.waiting[size:]...)
	f.started = true
}
