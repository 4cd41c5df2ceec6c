package filter

import (
	"io"
	"math"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/members"
)

// copyRange is the conversion for --offset and --length. Like tail and head, it
// gives what there is of a range that reaches outside the data.
func (t *task) copyRange(w *output, in *input) (keep string, err error) {
	const reason = "only a range was restored"
	if _, seekable := in.section(); !seekable && t.opts.Offset.Bytes >= 0 {
		return reason, t.copySkipping(w, t.command.newReader(in, in.reader), t.opts.Offset.Bytes)
	}
	// Only the end tells where a range with a negative offset starts.
	return reason, in.withSection(func(stored *io.SectionReader) error { return t.copyFromFile(w, in, stored) })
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
	_, err := (&members.Stream{Reader: z}).WriteRange(w, offset, t.length())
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
