package filter

import (
	"io"

	"github.com/hzip/hzip/codec"
)

// A frameWriter is a compressor for a live log. It ends a frame at each Flush, and writes
// each frame at once, so the log is whole after every write.
type frameWriter struct {
	w            io.Writer
	options      []codec.Option
	plain, frame []byte
	started      bool
	err          error
}

// maxLiveFrame is the most plain bytes that wait for a Flush.
const maxLiveFrame = 1 << 20

func (f *frameWriter) Write(p []byte) (done int, err error) {
	for done < len(p) && f.err == nil {
		n := min(len(p)-done, maxLiveFrame-len(f.plain))
		f.plain = append(f.plain, p[done:done+n]...)
		done += n
		if len(f.plain) == maxLiveFrame {
			f.endFrame()
		}
	}
	return done, f.err
}

func (f *frameWriter) Flush() error {
	if len(f.plain) > 0 {
		f.endFrame()
	}
	return f.err
}

// Close is Flush, but gives an empty input its one frame.
func (f *frameWriter) Close() error {
	if !f.started {
		f.endFrame()
	}
	return f.Flush()
}

func (f *frameWriter) endFrame() {
	if f.err == nil {
		f.frame = codec.Encode(f.frame[:0], f.plain, f.options...)
		_, f.err = f.w.Write(f.frame)
	}
	f.plain, f.started = f.plain[:0], true
}
