package filter

import (
	"bufio"
	"cmp"
	"os"
	"strconv"
)

func (c *command) search(in *input) error {
	out := rowWriter{Writer: bufio.NewWriterSize(os.Stdout, 64<<10), eager: isTerminal(os.Stdout)}
	if len(c.Operands) > 1 || c.Recursive {
		out.prefix = in.name + ":"
	}
	z, pattern := c.newReader(in, in.reader), []byte(c.Pattern)
	var count int64
	var err error
	switch {
	case c.Lines && !c.Quiet:
		count, err = z.SearchLines(pattern, out.row)
	case c.Offsets && !c.Quiet:
		count, err = z.Search(pattern, out.number)
	default:
		count, err = z.Search(pattern, nil)
		if in.hideProgress(); err == nil && !c.Quiet { // the count for part of a file would mislead
			err = out.number(count)
		}
	}
	c.found = c.found || count > 0
	c.noteHuffZip(in, z)
	return cmp.Or(err, out.Flush())
}

// A rowWriter prints results in grep's form.
type rowWriter struct {
	*bufio.Writer
	prefix string
	eager  bool // someone is watching
	digits [20]byte
}

func (w *rowWriter) number(n int64) error { return w.row(strconv.AppendInt(w.digits[:0], n, 10)) }

func (w *rowWriter) row(text []byte) error {
	// The writer keeps its first error for every later call.
	_, _ = w.WriteString(w.prefix)
	_, _ = w.Write(text)
	if err := w.WriteByte('\n'); err != nil || !w.eager {
		return err
	}
	return w.Flush()
}
