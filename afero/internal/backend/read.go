package backend

import (
	"bytes"
	"errors"
	"io"

	"github.com/spf13/afero"
)

// MaxSkipping is how many bytes take about as long to read as a new request does.
const MaxSkipping = 256 << 10

// ErrCannotGoBack is ReadAt's error if only a new handle can reach the offset.
var ErrCannotGoBack = errors.New("the base cannot seek in the file")

// ReadAt keeps the contract of io.ReaderAt, also on a base whose own ReadAt is missing, unsafe, or starts a download.
func (h *Handle) ReadAt(p []byte, offset int64) (int, error) {
	if h.readsAt {
		n, err := readFullAt(h.File, p, offset)
		if n > 0 || !Refuses(err) || h.Can(WritesAtOnce) { // FromIOFS refuses if a file has no ReadAt
			return n, err
		}
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.ownsOffset {
		return h.readInOrder(p, offset)
	}
	if info, err := h.Stat(); err == nil && offset >= info.Size() { // zipfs would panic
		return 0, io.EOF
	}
	back, err := borrowOffset(h.File, offset)
	if err != nil {
		return readFullAt(h.File, p, offset)
	}
	defer back()
	return readFull(h.File, p)
}

// readInOrder goes on with the download that is under way, if offset is not far ahead.
func (h *Handle) readInOrder(p []byte, offset int64) (n int, err error) {
	at := h.offset
	h.offset = -1
	isAhead := at >= 0 && offset >= at
	if !isAhead || offset > at+MaxSkipping {
		reached, err := h.Seek(offset, io.SeekStart)
		if err == nil && offset == 0 { // gcsfs also gives 0 for a request that has failed
			reached, err = h.Seek(0, io.SeekCurrent)
		}
		if err == nil && reached == offset {
			at = offset
		} else if !isAhead || err == nil && reached != at {
			return 0, ErrCannotGoBack
		}
	}
	_, err = io.CopyN(io.Discard, struct{ io.Reader }{h}, offset-at)
	if err == nil {
		n, err = readFull(h.File, p)
	}
	if err == nil {
		h.offset = offset + int64(n)
	}
	return n, err
}

// borrowOffset moves a file's offset until back is called.
func borrowOffset(file afero.File, offset int64) (back func(), err error) {
	at, err := file.Seek(0, io.SeekCurrent)
	if err == nil {
		_, err = file.Seek(offset, io.SeekStart)
	}
	return func() { _, _ = file.Seek(at, io.SeekStart) }, err // a seek back to an earlier offset cannot fail
}

// readFullAt keeps io.ReaderAt's contract for a base whose reads may be short.
func readFullAt(r io.ReaderAt, p []byte, offset int64) (int, error) {
	return readFull(io.NewSectionReader(r, offset, int64(len(p))), p)
}

// readFull ends in io.EOF if r has too few bytes. A source that breaks off with io.ErrUnexpectedEOF keeps that error.
func readFull(r io.Reader, p []byte) (n int, err error) {
	const maxEmptyReads = 3
	for empty := 0; n < len(p) && err == nil; {
		var got int
		got, err = r.Read(p[n:])
		if got > 0 {
			n, empty = n+got, 0
			continue
		}
		empty++
		if empty == maxEmptyReads && err == nil {
			err = io.ErrNoProgress
		}
	}
	if n == len(p) && errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}

// SameEnd reports that two compressed files agree from start to end, and in the bytes before start that hold the last checksums.
func SameEnd(a, b io.ReaderAt, start, end int64) bool {
	const checksums = 512
	start = max(start-checksums, 0)
	inA, inB := make([]byte, end-start), make([]byte, end-start)
	_, errA := readFullAt(a, inA, start)
	_, errB := readFullAt(b, inB, start)
	return errA == nil && errB == nil && bytes.Equal(inA, inB)
}
