package filter

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/hzip/hzip/filter/internal/stream"
)

func (t *task) search(in *input) error {
	var prefix string
	if len(t.Operands) > 1 || t.Recursive {
		prefix = in.name + ":"
	}
	source, start := in.withStart()
	z, pattern := t.newReader(in, source), []byte(t.Pattern)
	var count int64
	var err error
	if t.sink == toStdout && !t.Quiet {
		out := rowWriter{Writer: bufio.NewWriterSize(t.stdout, 64<<10), prefix: prefix, eager: stream.IsTerminal(os.Stdout)}
		if t.Lines {
			count, err = z.SearchLines(pattern, out.row)
		} else {
			count, err = z.Search(pattern, out.number)
		}
		err = cmp.Or(err, out.Flush())
	} else if count, err = z.Search(pattern, nil); err == nil && !t.Quiet { // the count for part of a file would mislead
		t.print(in.name, fmt.Sprintln(prefix+strconv.FormatInt(count, 10)))
	}
	if t.noteHuffZip(in, z); count > 0 {
		t.found.Store(true)
	} else if err == nil && !t.Quiet {
		t.noteEncoding(in, start())
	}
	return err
}

// noteEncoding explains why a pattern that was typed cannot match.
func (t *task) noteEncoding(in *input, start io.Reader) {
	var mark [4]byte
	n, _ := io.ReadFull(t.newReader(in, start), mark[:]) // a short text may have one too
	for _, e := range []struct{ mark, name string }{
		{"\xff\xfe\x00\x00", "UTF-32"}, {"\x00\x00\xfe\xff", "UTF-32"}, {"\xff\xfe", "UTF-16"}, {"\xfe\xff", "UTF-16"},
	} {
		if strings.HasPrefix(string(mark[:n]), e.mark) {
			t.warn(in.name, fmt.Sprintf("the text is %s, and the search is for bytes (convert it with iconv -f %[1]s -t UTF-8)", e.name))
			return
		}
	}
}

// withStart returns the input, and a way to read its first block again afterwards.
func (in *input) withStart() (all io.Reader, start func() io.Reader) {
	if section, ok := in.section(); ok {
		return in.reader, func() io.Reader { return section }
	}
	var kept firstBytes
	return io.TeeReader(in.reader, &kept), func() io.Reader { return bytes.NewReader(kept) }
}

// firstBytes keeps more than the largest block.
type firstBytes []byte

func (f *firstBytes) Write(p []byte) (int, error) {
	*f = append(*f, p[:min(len(p), 256<<10-len(*f))]...)
	return len(p), nil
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
