package frame

import (
	"errors"
	"io"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
)

// FindBreak walks back over the chains that end at end, and returns the last place at
// which a frame should end and does not: end itself, or the start of a chain. It looks
// at end, and at what follows the first checked bytes.
func FindBreak(r io.ReaderAt, checked, end int64) (offset int64, found bool, err error) {
	w := readCache{r: r}
	for offset = end; offset > 0; {
		frameEnd, f, ok, err := w.frameEndBefore(offset)
		if err != nil {
			return 0, false, err
		}
		if !ok && offset < end {
			// If writes have interleaved, a footer's lengths lead to no frame, and nothing is torn there.
			header, err := w.at(offset, headerSize)
			return offset, err == nil && string(header) == string(appendHeader(nil, false)), err
		}
		if !ok {
			return offset, true, nil
		}
		offset = frameEnd - f.stored
		if offset <= checked {
			break
		}
	}
	return 0, false, nil
}

// StartsStream reports that the first size bytes of r start with a frame, even one that is torn
// after its first byte. Zeros may come first, as a crash can leave them in place of a write.
func StartsStream(r io.ReaderAt, size int64) (bool, error) {
	w := readCache{r: r}
	for offset := int64(0); offset < size; {
		src, err := w.at(offset, int(min(size-offset, minCached)))
		if err != nil {
			return false, err
		}
		zeros := leadingZeros(src)
		if zeros == 0 {
			return StartsFrame(src[:min(len(src), 2)]) || src[0] == Magic[0] && (src[1] == 0 || src[1] == Magic[0]), nil
		}
		offset += int64(zeros)
	}
	return true, nil
}

// A Tear is a frame that was cut short. To mend it, write Closing at Offset, and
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
	var empty Chain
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
	var s Scanner
	start, err := s.resumeAtLastFooter(r, floor, end)
	if err != nil {
		return nil, err
	}
	intact, damage, err := s.scanToFault(r, start, end, decoder)
	switch {
	case err != nil || damage == nil:
		return nil, err
	case start == 0 && !isStream:
		return nil, damage
	}
	tear := s.tearAt(start, intact)
	if errors.Is(damage, io.ErrUnexpectedEOF) {
		inUse, err := overlapsIntactRecord(r, tear.Offset, end, size, decoder)
		if err != nil {
			return nil, err
		}
		if !inUse {
			return tear, nil
		}
	}
	return nil, fault.Corrupt(start+intact.end, "damage that cannot be repaired")
}

// resumeAtLastFooter prepares the scanner for the bytes after the last valid footer between floor
// and end, and returns their offset. Without such a footer, that is 0.
func (s *Scanner) resumeAtLastFooter(r io.ReaderAt, floor, end int64) (int64, error) {
	start, f, found, err := (&readCache{r: r}).lastFooter(floor, end)
	if !found {
		return 0, err
	}
	s.chain.Reset(Totals{Plain: f.plain, Stored: f.stored})
	s.chain.spanStart = f.stored
	s.Frames = 1
	s.follows = true
	s.inFrame = !f.endsFrame
	s.frameStart = unknown
	return start, nil
}

// tearAt describes the frame in which a scan from start has stopped.
func (s *Scanner) tearAt(start int64, intact intactPart) *Tear {
	tear := &Tear{Offset: start + intact.end}
	hasBlocks := s.frameStart == unknown || intact.end > s.frameStart+int64(headerSize)
	switch {
	case s.inFrame && hasBlocks:
		tear.Closing = intact.chain.AppendIndex(nil, true)
	case s.inFrame:
		tear.Offset = start + s.frameStart
	}
	if tear.Offset == 0 {
		tear.Closing = EmptyFrame()
	}
	return tear
}

// overlapsIntactRecord reports whether any of the bytes from start to end belong to an intact
// block or footer. Such a block may begin before them, if the footer from which the tear was
// found is only part of its contents. In doubt it reports true.
func overlapsIntactRecord(r io.ReaderAt, start, end, size int64, decoder *block.Decoder) (bool, error) {
	w := readCache{r: r}
	written, err := w.trimZeros(end)
	if err != nil {
		return false, err
	}
	written = max(written, start)
	from := max(start-maxBlockRecord, 0)
	to := min(size, written+maxBlockRecord)
	src, err := w.at(from, int(to-from))
	if err != nil {
		return false, err
	}
	torn := src[start-from : written-from]
	for range eachFooter(torn) {
		return true, nil
	}
	v := verifier{decoder: decoder}
	for at, kind := range src[:written-from] {
		if !block.Kind(kind).Known() {
			continue
		}
		rec, ok := parseRecord(src[at:])
		overlaps := ok && rec.kind == blockRecord && from+int64(at+rec.size) > start
		if overlaps && v.isIntact(rec, src[at:], int64(at)) {
			return true, nil
		}
	}
	return v.gaveUp, nil
}
