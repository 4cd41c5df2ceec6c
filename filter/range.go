package filter

import (
	"io"
	"math"
	"os"

	"github.com/hzip/hzip/codec"
)

// copyRange is the conversion for --offset and --length. Like tail and head, it
// gives what there is of a range that reaches outside the data.
func (t *task) copyRange(w *output, in *input) (keep string, err error) {
	const reason = "only a range was restored"
	stored, seekable := in.section()
	if !seekable && t.opts.Offset.Bytes >= 0 {
		return reason, t.copySkipping(w, t.command.newReader(in, in.reader), t.opts.Offset.Bytes)
	}
	if !seekable {
		// Only the end tells where the range starts, so the input must be kept.
		spool, err := os.CreateTemp("", "hzip-*.tmp")
		if err != nil {
			return reason, err
		}
		_ = os.Remove(spool.Name()) // at once where the system allows it, else below
		defer func() { _, _ = spool.Close(), os.Remove(spool.Name()) }()
		size, err := io.Copy(spool, in.reader)
		if err != nil {
			return reason, err
		}
		stored = io.NewSectionReader(spool, 0, size)
	}
	return reason, t.copyFromFile(w, in, stored)
}

func (t *task) copyFromFile(w io.Writer, in *input, stored *io.SectionReader) error {
	if z, err := codec.NewReaderAt(stored, stored.Size(), t.command.codecOptions(in)...); err == nil {
		_, err = z.WriteRange(w, t.start(z.Size()), t.length())
		return err
	}

	// A HuffZip file has no index and a cut one has lost it. Reading from the
	// front serves both as far as they go, and names the fault exactly.
	fromFront := func() *codec.Reader { return t.command.newReader(in, io.NewSectionReader(stored, 0, stored.Size())) }
	offset := t.opts.Offset.Bytes
	if offset < 0 {
		size, err := fromFront().Discard(math.MaxInt64)
		if err != io.EOF {
			return err
		}
		offset = t.start(size)
	}
	return t.copySkipping(w, fromFront(), offset)
}

func (t *task) copySkipping(w io.Writer, z *codec.Reader, offset int64) error {
	_, err := z.Discard(offset)
	if err == nil {
		_, err = z.WriteN(w, t.length())
	}
	if err == io.EOF {
		return nil
	}
	return err
}

func (t *task) start(size int64) int64 {
	if t.opts.Offset.Bytes < 0 {
		return max(size+t.opts.Offset.Bytes, 0)
	}
	return t.opts.Offset.Bytes
}

func (t *task) length() int64 {
	if t.opts.Length.Given {
		return t.opts.Length.Bytes
	}
	return math.MaxInt64
}
