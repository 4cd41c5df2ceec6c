package rescue

import (
	"errors"
	"io"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
)

// FindBreak walks back over the chains that end at end, and returns the last place at
// which a frame should end and does not: end itself, or the start of a chain. It looks
// at end, and at what follows the first checked bytes.
func FindBreak(r io.ReaderAt, checked, end int64) (offset int64, found bool, err error) {
	w := frame.NewReadCache(r)
	for offset = end; offset > 0; {
		frameEnd, f, ok, err := w.FrameEndBefore(offset)
		if err != nil {
			return 0, false, err
		}
		if !ok && offset < end {
			// If writes have interleaved, a footer's lengths lead to no frame, and nothing is torn there.
			header, err := w.At(offset, frame.HeaderSize)
			return offset, err == nil && string(header) == string(new(frame.Chain).AppendHeader(nil)), err
		}
		if !ok {
			return offset, true, nil
		}
		offset = frameEnd - f.Stored
		if offset <= checked {
			break
		}
	}
	return 0, false, nil
}

// StartsStream reports that the first size bytes of r start with a frame, even one that is torn
// after its first byte. Zeros may come first, as a crash can leave them in place of a write.
func StartsStream(r io.ReaderAt, size int64) (bool, error) {
	const step = 512
	w := frame.NewReadCache(r)
	for offset := int64(0); offset < size; {
		src, err := w.At(offset, int(min(size-offset, step)))
		if err != nil {
			return false, err
		}
		zeros := leadingZeros(src)
		if zeros == 0 {
			return frame.StartsFrame(src[:min(len(src), 2)]) || src[0] == frame.Magic[0] && (src[1] == 0 || src[1] == frame.Magic[0]), nil
		}
		offset += int64(zeros)
	}
	return true, nil
}

// maxTornAttachment bounds the memory for examining one. The torn part of a frame is at most a block.
const maxTornAttachment = 64 << 20

// A Tear is a frame or an attachment that was cut short. To mend it, write Closing at Offset, and
// zeros from there to the break. That keeps its intact blocks, and moves no byte.
type Tear struct {
	Offset int64
	// Closing is an index and a footer. It is empty if the frame holds nothing, and
	// may be longer than the torn bytes.
	Closing []byte
}

// EmptyFrame returns a frame without blocks. It stands in for padding at the start of a
// stream, which cannot start with zeros.
func EmptyFrame() []byte {
	var empty frame.Chain
	return empty.AppendIndex(empty.AppendHeader(nil), true)
}

// FindTear explains the break at end, in a stream of size bytes. It reads from the last valid
// footer before end, so older damage does not matter.
//
// It returns a tear only if the bytes to overwrite have no part in any intact block or footer.
// Other damage gives ErrCorrupt, and input that has neither a frame's start nor a footer
// gives ErrHeader. If the stream has changed and is whole by now, both results are nil.
func FindTear(r io.ReaderAt, end, size int64, decoder *block.Decoder) (*Tear, error) {
	isStream, err := StartsStream(r, end)
	if err != nil {
		return nil, err
	}
	var floor int64
	if !isStream { // only its header may be damaged, but a large foreign file is not worth reading
		floor = max(end-searchSize, 0)
	}
	start, last, hasFooter, err := frame.NewReadCache(r).LastFooter(floor, end)
	if err != nil {
		return nil, err
	}
	var s frame.Scanner
	if hasFooter {
		s.Resume(last)
	}
	intact, damage, err := scanToFault(&s, io.NewSectionReader(r, start, end-start), decoder)
	switch {
	case err != nil || damage == nil:
		return nil, err
	case start == 0 && !isStream:
		return nil, damage
	}
	tear := tearAt(start, intact.Progress)
	if errors.Is(damage, io.ErrUnexpectedEOF) && (intact.InFrame || end-tear.Offset <= maxTornAttachment) {
		inUse, err := overlapsIntactItem(r, tear.Offset, end, size, decoder)
		if err != nil {
			return nil, err
		}
		if !inUse {
			return tear, nil
		}
	}
	return nil, fault.Corrupt(start+intact.Offset, "damage that cannot be repaired")
}

// tearAt describes the frame in which a scan from start has stopped.
func tearAt(start int64, intact frame.Progress) *Tear {
	tear := &Tear{Offset: start + intact.Offset}
	hasBlocks := intact.FrameStart < 0 || intact.Offset > intact.FrameStart+int64(frame.HeaderSize)
	switch {
	case intact.InFrame && hasBlocks:
		tear.Closing = intact.Chain.AppendIndex(nil, true)
	case intact.InFrame:
		tear.Offset = start + intact.FrameStart
	}
	if tear.Offset == 0 {
		tear.Closing = EmptyFrame()
	}
	return tear
}

// overlapsIntactItem reports whether any of the bytes from start to end belong to an intact
// block or footer. Such a block may begin before them, if the footer from which the tear was
// found is only part of its contents. In doubt it reports true.
func overlapsIntactItem(r io.ReaderAt, start, end, size int64, decoder *block.Decoder) (bool, error) {
	w := frame.NewReadCache(r)
	written, err := w.TrimZeros(end)
	if err != nil {
		return false, err
	}
	written = max(written, start)
	from := max(start-frame.MaxBlockItem, 0)
	to := min(size, written+frame.MaxBlockItem)
	src, err := w.At(from, int(to-from))
	if err != nil {
		return false, err
	}
	torn := src[start-from : written-from]
	v := verifier{decoder: decoder}
	for range v.eachFooter(torn) {
		return true, nil
	}
	for at, kind := range src[:written-from] {
		if !block.Kind(kind).Known() {
			continue
		}
		candidate, ok := v.itemAt(src[at:])
		overlaps := ok && candidate.kind == blockItem && from+int64(at+candidate.size) > start
		if overlaps && v.verify(candidate, src[at:], int64(at)) {
			return true, nil
		}
	}
	return v.gaveUp, nil
}
