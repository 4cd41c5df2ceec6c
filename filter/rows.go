package filter

import (
	"bufio"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/hzip/hzip/filter/internal/stream"
)

// A rowWriter prints results line by line, in grep's form.
type rowWriter struct {
	prefix string
	// prompt says that no row may wait for long: the input may stall, or someone is watching.
	prompt bool
	digits [20]byte

	mu     sync.Mutex
	buffer *bufio.Writer // which keeps its first error for every later call
	timer  *time.Timer   // nil while nothing waits
}

func (c *command) newRowWriter(in *input) *rowWriter {
	prompt := !in.info.Mode().IsRegular() || stream.IsTerminal(os.Stdout)
	return &rowWriter{buffer: bufio.NewWriterSize(c.stdout, 64<<10), prefix: c.rowPrefix(in), prompt: prompt}
}

// rowPrefix names the input, if there may be several.
func (c *command) rowPrefix(in *input) string {
	if len(c.opts.Operands) > 1 || c.opts.Recursive {
		return in.name + ":"
	}
	return ""
}

// rowDelay is too short to notice, and lets a flood of rows share their writes.
const rowDelay = 2 * time.Millisecond

func (w *rowWriter) number(n int64) error { return w.row(strconv.AppendInt(w.digits[:0], n, 10)) }

func (w *rowWriter) row(text []byte) error {
	if w.prompt {
		w.mu.Lock()
		defer w.mu.Unlock()
		if w.timer == nil {
			w.timer = time.AfterFunc(rowDelay, func() { _ = w.flush() })
		}
	}
	_, _ = w.buffer.WriteString(w.prefix)
	_, _ = w.buffer.Write(text)
	return w.buffer.WriteByte('\n')
}

func (w *rowWriter) flush() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.timer = nil
	return w.buffer.Flush()
}
