package filter

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/formats"
)

// hasAnswer reports that -q has found a match, after which nothing more is read.
func (c *command) hasAnswer() bool { return c.opts.Quiet && c.found.Load() }

var errFound = errors.New("a match was found")

func (t *task) search(in *input) error {
	if len(t.opts.Members) > 0 {
		return t.searchMembers(in)
	}
	source, start, err := t.searchable(in)
	if err != nil {
		return err
	}
	if t.opts.Quiet && !in.info.Mode().IsRegular() {
		in.threads = 1 // another would be waiting for input when the match is found
	}
	z := t.command.newReader(in, source)
	var rows *rowWriter
	if t.command.route.sink == toStdout {
		rows = t.command.newRowWriter(in)
	}
	count, err := t.searchIn(z, rows)
	if rows != nil {
		err = cmp.Or(err, rows.flush())
	}
	if err == nil && t.countsMatches() { // the count for part of a file would mislead
		t.print(in.name, fmt.Sprintln(t.command.rowPrefix(in)+strconv.FormatInt(count, 10)))
	}
	t.noteHuffZip(in, z)
	if count == 0 && err == nil && !t.opts.Quiet {
		t.noteEncoding(in, start())
	}
	return err
}

// countsMatches reports that a search prints only its count.
func (t *task) countsMatches() bool { return !t.opts.Quiet && !t.opts.Lines && !t.opts.Offsets }

// searchIn returns the number of matches, and gives any lines or offsets to rows.
func (t *task) searchIn(z *codec.Reader, rows *rowWriter) (count int64, err error) {
	switch pattern := []byte(t.opts.Pattern); {
	case t.opts.Quiet:
		count, err = z.Search(pattern, func(int64) error { return errFound })
		if errors.Is(err, errFound) {
			err = nil
		}
	case t.opts.Lines:
		count, err = z.SearchLines(pattern, rows.row)
	case t.opts.Offsets:
		count, err = z.Search(pattern, rows.number)
	default:
		count, err = z.Search(pattern, nil)
	}
	if count > 0 {
		t.command.found.Store(true)
	}
	return count, err
}

// noteEncoding explains why a pattern that was typed cannot match.
func (t *task) noteEncoding(in *input, start io.Reader) {
	var mark [4]byte
	n, _ := io.ReadFull(t.command.newReader(in, start), mark[:]) // a short text may have one too
	for _, e := range []struct{ mark, name string }{
		{"\xff\xfe\x00\x00", "UTF-32"}, {"\x00\x00\xfe\xff", "UTF-32"}, {"\xff\xfe", "UTF-16"}, {"\xfe\xff", "UTF-16"},
	} {
		if strings.HasPrefix(string(mark[:n]), e.mark) {
			t.warn(in.name, fmt.Sprintf("the text is %s, and the search is for bytes (convert it with iconv -f %[1]s -t UTF-8)", e.name))
			return
		}
	}
}

// searchable returns the input, and a way to read its first block again afterwards. It
// refuses another compressor's data, in which nothing would be found.
func (t *task) searchable(in *input) (all io.Reader, start func() io.Reader, err error) {
	section, isFile := in.section()
	if !isFile {
		var kept firstBytes
		return io.TeeReader(formats.Guard(in.reader), &kept), func() io.Reader { return bytes.NewReader(kept) }, nil
	}
	if t.command.route.takesPlain {
		var first [formats.StartSize]byte
		n, _ := section.ReadAt(first[:], 0) // the search meets any error again
		err = formats.NotPlain(first[:n])
	}
	return in.reader, func() io.Reader { return section }, err
}

// firstBytes keeps more than the largest block.
type firstBytes []byte

func (f *firstBytes) Write(p []byte) (int, error) {
	*f = append(*f, p[:min(len(p), 2<<20-len(*f))]...)
	return len(p), nil
}
