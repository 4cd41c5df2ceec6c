package codec

import (
	"bytes"
	"io"
	"sync"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/rescue"
)

// A Gap is a damaged range that Recover has skipped.
type Gap struct {
	// InputOffset is where the damage starts in the compressed input.
	InputOffset int64
	// Offset and Size locate the zeros that stand in for the lost plain bytes.
	// Size is 0 if the damage held none, or if their number is unknown.
	Offset, Size int64
	// Open says that more bytes may be missing here than Size tells, as at the
	// end of a cut stream. What follows may then lie too early in the output.
	Open bool
	// MaybeNested says that the frames which follow lie inside the damaged block. They
	// were either appended behind it, as in a log, or are a .hzip file that it held.
	MaybeNested bool
}

// Recover writes every intact block of a damaged stream to w, with zeros in place of lost
// ones, and calls report for each gap. Damage is not returned as an error: the stream was
// intact only if report was never called. The calls come in order, but may come after the
// bytes that follow the gap. Recover fails with ErrHeader if r holds no hzip data at all.
//
// If r is also an io.ReaderAt and an io.Seeker, or has under 12 MiB, Recover uses the indexes too.
// Every block that a ReaderAt can read then comes back at its own offset.
func Recover(w io.Writer, r io.Reader, report func(Gap), opts ...Option) error {
	j := newDecodeJob(nil)
	defer j.Release()
	in := rescueInputs.Get().(*frame.Input)
	defer rescueInputs.Put(in)
	defer in.Reset(nil)
	in.Reset(r)
	directory := openDirectoryBeside(r, in)
	limit := newConfig(noLimit, opts).maxSize
	rescuer := rescue.NewRescuer(in, directory, j.decoder, limit)
	zeros := make([]byte, block.MaxSize)
	var written int64
	write := func(p []byte) error {
		written += int64(len(p))
		if written > limit {
			return fault.TooLarge(in.Offset(), limit)
		}
		return writeAll(w, p)
	}

	gaps := gapQueue{report: report}
	defer gaps.tell(true)
	for {
		gaps.tell(false)
		loss, plain, err := rescuer.Next()
		if err == io.EOF {
			return nil
		}
		if loss != nil {
			gaps.waiting = append(gaps.waiting, placedLoss{loss, written})
			for left := loss.Size; left > 0 && err == nil; left -= block.MaxSize {
				err = write(zeros[:min(left, block.MaxSize)])
			}
		}
		if err == nil {
			err = write(plain)
		}
		if err != nil {
			return err
		}
	}
}

// openDirectoryBeside returns the directory of the stream that in is about to read from r, or nil.
func openDirectoryBeside(r io.Reader, in *frame.Input) *frame.Directory {
	stored, ok := sectionOf(r)
	if !ok {
		// Once in has met the end, it never moves its bytes.
		all, err := in.Peek(rescue.Lookahead)
		if err != nil || len(all) >= rescue.Lookahead {
			return nil
		}
		stored = io.NewSectionReader(bytes.NewReader(all), 0, int64(len(all)))
	}
	directory, _ := frame.OpenDirectory(stored, stored.Size()) // the rescuer meets the same fault
	return directory
}

// sectionOf returns the rest of r for random access, if r allows that.
func sectionOf(r io.Reader) (*io.SectionReader, bool) {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil, false
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, false
	}
	end, endErr := file.Seek(0, io.SeekEnd)
	_, err = file.Seek(start, io.SeekStart)
	return io.NewSectionReader(file, start, end-start), endErr == nil && err == nil && end > start
}

// rescueInputs keeps their buffers, which take longer to clear than a small file takes to recover.
var rescueInputs = sync.Pool{New: func() any { return new(frame.Input) }}

// A gapQueue holds losses back until it is known whether their sizes are exact.
type gapQueue struct {
	report  func(Gap)
	waiting []placedLoss
}

type placedLoss struct {
	*rescue.Loss
	outputOffset int64
}

// maxWaiting bounds the queue.
const maxWaiting = 1 << 14

// tell reports the losses that are settled or, with all, every one.
func (q *gapQueue) tell(all bool) {
	for len(q.waiting) > 0 && (all || !q.waiting[0].Pending || len(q.waiting) > maxWaiting) {
		loss := q.waiting[0]
		q.waiting = q.waiting[1:]
		q.report(Gap{
			InputOffset: loss.Offset,
			Offset:      loss.outputOffset,
			Size:        loss.Size,
			Open:        loss.More || loss.Pending,
			MaybeNested: loss.MaybeNested,
		})
	}
}
