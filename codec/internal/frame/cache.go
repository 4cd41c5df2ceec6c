package frame

import (
	"bytes"
	"io"

	"github.com/hzip/hzip/codec/internal/fault"
)

// ReadFullAt fills p from offset. It puts up with sources that return short
// reads without an error, and never returns io.EOF.
func ReadFullAt(r io.ReaderAt, p []byte, offset int64) error {
	for len(p) > 0 {
		n, err := r.ReadAt(p, offset)
		if n < 0 || n > len(p) {
			return errBadCount
		}
		p, offset = p[n:], offset+int64(n)
		switch {
		case len(p) == 0:
		case err == io.EOF || err == nil && n == 0:
			return fault.Cut(offset, "the input is shorter than its stated size")
		case err != nil:
			return err
		}
	}
	return nil
}

const (
	minCached = 512
	maxCached = 256 << 10
	// shortStep is the longest step between two reads that counts as short: reading
	// through it is about as quick as another call.
	shortStep = 16 << 10
)

// A ReadCache caches the last read of a walk from back to front. It grows while
// the walk takes short steps, so that many small frames need few reads.
type ReadCache struct {
	r     io.ReaderAt
	start int64
	data  []byte
	// readAheadTo is the end of a stream of many frames, or 0. In such a stream, walks that
	// each start a little further on come from a reader that goes through it in order.
	readAheadTo int64
}

// NewReadCache returns an empty cache of r.
func NewReadCache(r io.ReaderAt) *ReadCache { return &ReadCache{r: r} }

// before returns the bytes that end at end: n or more, unless the input starts
// first. They are valid until the next call.
func (w *ReadCache) before(end int64, n int) ([]byte, error) {
	if end > w.start+int64(len(w.data)) || max(end-int64(n), 0) < w.start {
		if err := w.load(w.nextRange(end, n)); err != nil {
			return nil, err
		}
	}
	return w.data[:end-w.start], nil
}

// nextRange chooses what to read for the n bytes that end at end.
func (w *ReadCache) nextRange(end int64, n int) (from, to int64) {
	size := minCached
	back, forward := w.start-end, end-w.start-int64(len(w.data))
	switch {
	case forward > 0 && forward < shortStep && end < w.readAheadTo:
		return max(end-int64(max(n, shortStep)), 0), min(end+maxCached-shortStep, w.readAheadTo)
	case forward < 0 && back < shortStep:
		size = min(2*len(w.data), maxCached)
	}
	return max(end-int64(max(size, n)), 0), end
}

func (w *ReadCache) load(from, to int64) error {
	size := int(to - from)
	if cap(w.data) < size {
		w.data = make([]byte, size)
	}
	w.start, w.data = from, w.data[:0] // empty, should the read fail or panic
	if err := ReadFullAt(w.r, w.data[:size], from); err != nil {
		return err
	}
	w.data = w.data[:size]
	return nil
}

// At returns n bytes from offset on.
func (w *ReadCache) At(offset int64, n int) ([]byte, error) {
	data, err := w.before(offset+int64(n), n)
	return data[max(len(data)-n, 0):], err
}

// TrimZeros returns end less the zero bytes before it.
func (w *ReadCache) TrimZeros(end int64) (int64, error) {
	for end > 0 {
		data, err := w.before(end, 1)
		if err != nil {
			return 0, err
		}
		kept := len(bytes.TrimRight(data, "\x00"))
		end -= int64(len(data) - kept)
		if kept > 0 {
			break
		}
	}
	return end, nil
}

// footerBefore reads the footer that ends at end.
func (w *ReadCache) footerBefore(end int64) (f Footer, ok bool, err error) {
	data, err := w.before(end, FooterSize)
	if err != nil {
		return f, false, err
	}
	f, ok = ParseFooter(data[max(len(data)-FooterSize, 0):])
	return f, ok && f.Stored <= end, nil
}

// FrameEndBefore passes the zeros and attachments before offset, and returns where they start. It
// reports whether a frame ends there, and with which footer.
func (w *ReadCache) FrameEndBefore(offset int64) (end int64, f Footer, ok bool, err error) {
	end, _, err = w.fillerBefore(offset)
	if err != nil {
		return 0, f, false, err
	}
	f, ok, err = w.footerBefore(end)
	return end, f, ok && f.EndsFrame, err
}

// LastFooter returns the last valid footer that ends after floor and not after end.
func (w *ReadCache) LastFooter(floor, end int64) (footerEnd int64, f Footer, found bool, err error) {
	for end >= max(floor+1, FooterSize) {
		data, err := w.before(end, FooterSize)
		if err != nil {
			return 0, f, false, err
		}
		for ; len(data) >= FooterSize && end > floor; end-- {
			if f, ok := ParseFooter(data[len(data)-FooterSize:]); ok && f.Stored <= end {
				return end, f, true, nil
			}
			data = data[:len(data)-1]
		}
	}
	return 0, f, false, nil
}
