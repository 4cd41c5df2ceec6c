package filter

import (
	"io"
	"sync"
	"time"

	"github.com/hzip/hzip/codec"
)

func (c *command) compress(in *input) error {
	return c.convert(in, in.name+c.Suffix, func(w io.Writer, in *input) (_ string, err error) {
		z := codec.NewWriter(w, c.codecOptions()...)
		if c.FlushEvery > 0 {
			f := &flusher{z: z, delay: c.FlushEvery}
			_, err = io.CopyBuffer(f, struct{ io.Reader }{in.reader}, make([]byte, copyBufferSize))
			f.stop()
		} else {
			_, err = z.ReadFrom(in.reader)
		}
		if err != nil {
			return "", err
		}
		return "", z.Close()
	})
}

// copyBufferSize is enough blocks to keep several threads busy.
const copyBufferSize = 2 << 20

// A flusher flushes its writer some time after the first unflushed write, even
// if the input stalls. The writer keeps a flush's error for its next call.
type flusher struct {
	z     *codec.Writer
	delay time.Duration

	mu    sync.Mutex
	timer *time.Timer // nil while nothing waits
}

func (f *flusher) Write(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.timer == nil {
		f.timer = time.AfterFunc(f.delay, f.flush)
	}
	return f.z.Write(p)
}

func (f *flusher) flush() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.timer != nil {
		f.timer = nil
		_ = f.z.Flush()
	}
}

// stop hands the writer back to the caller.
func (f *flusher) stop() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.timer != nil {
		f.timer.Stop()
		f.timer = nil
	}
}
