package basefs

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/hzip/hzip/afero/internal/backend"
)

// The codec finds its way by small reads at both ends of a file, and starts again
// after each append. So the ends are kept.
const (
	headSize = 256
	// tailSize is for a large file nearby. Of others, one SFTP packet's worth is read.
	tailSize    = 512
	packetSize  = 32 << 10
	smallSize   = 8 << 10
	maxSkipping = 256 << 10 // which takes about as long as a new request
)

type ends struct{ head, tail []byte }

// ErrWrongSize reports that a read disagrees with the size that the base has given for a file. Either
// the file has just changed, or the base is wrong. It says nothing about the file's contents.
var ErrWrongSize = errors.New("the base does not give as many bytes as it says that the file has")

// ReadAt implements io.ReaderAt, for the bytes that the file had when last seen.
func (f *File) ReadAt(p []byte, offset int64) (n int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	want := p[:max(0, min(int64(len(p)), f.seen.Bytes-offset))]
	if len(want) > 0 {
		if err := f.readThroughEnds(want, offset); err != nil {
			return 0, err
		}
	}
	if len(want) < len(p) {
		return len(want), io.EOF
	}
	return len(p), nil
}

// readThroughEnds fills p, which lies within the file, and takes what it can from the kept ends.
func (f *File) readThroughEnds(p []byte, offset int64) (err error) {
	size := f.seen.Bytes
	if len(f.tail) == 0 {
		if f.tail, err = f.readStretch(size-f.tailToKeep(), size); err != nil {
			return err
		}
	}
	if inTail := offset - (size - int64(len(f.tail))); inTail >= 0 {
		copy(p, f.tail[inTail:])
		return nil
	}
	if f.head == nil && offset == 0 {
		if f.head, err = f.readStretch(0, min(headSize, size)); err != nil {
			return err
		}
	}
	// The rest starts where the head ends, so a download goes on.
	fromHead := copy(p, f.head[min(offset, int64(len(f.head))):])
	return f.readExactly(p[fromHead:], offset+int64(fromHead))
}

func (f *File) tailToKeep() int64 {
	switch size := f.seen.Bytes; {
	case size <= smallSize, size <= maxSkipping && f.has(backend.Objects):
		return size
	case f.has(backend.Distant):
		return min(packetSize, size)
	}
	return tailSize
}

func (f *File) readStretch(start, end int64) ([]byte, error) {
	stretch := make([]byte, end-start)
	if err := f.readExactly(stretch, start); err != nil {
		return nil, err
	}
	return stretch, nil
}

// readExactly never returns io.EOF, which would make an intact file look torn.
func (f *File) readExactly(p []byte, offset int64) error {
	if len(p) == 0 {
		return nil
	}
	_, err := f.read(p, offset)
	if err == io.EOF {
		return ErrWrongSize
	}
	return err
}

// ConfirmEmpty checks a size of 0 by a read, since a base may make that size up when a request fails.
func (f *File) ConfirmEmpty() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.upload != nil { // the file is new, or being replaced
		return nil
	}
	n, err := f.read(make([]byte, 1), 0)
	switch {
	case n > 0:
		return ErrWrongSize
	case err == io.EOF || Refuses(err):
		return nil
	}
	return err
}

func (f *File) read(p []byte, offset int64) (int, error) {
	if err := cmp.Or(f.open(), f.readErr); err != nil {
		return 0, err
	}
	if f.access == streaming || f.has(backend.Objects) { // where each ReadAt starts a download
		return f.readInOrder(p, offset)
	}
	n, err := readFullAt(f.handle, p, offset)
	f.offset = -1
	if n == 0 && Refuses(err) && !f.held() { // FromIOFS, for a file without ReadAt
		f.access = streaming
		return f.readInOrder(p, offset)
	}
	return n, err
}

func (f *File) readInOrder(p []byte, offset int64) (n int, err error) {
	at := f.offset
	f.offset = -1
	if at < 0 || offset < at || offset > at+maxSkipping {
		reached, err := f.handle.Seek(offset, io.SeekStart)
		if err == nil && offset == 0 && !f.has(backend.SeekReportsErrors) { // that may be the answer for a failure too
			reached, err = f.handle.Seek(0, io.SeekCurrent)
		}
		if err == nil && reached == offset {
			at = offset
		} else if err == nil || at < 0 || offset < at { // the only sure way back is to start again
			f.release()
			if err := f.open(); err != nil {
				return 0, err
			}
			at = 0
			f.offset = -1
			f.access = streaming
		}
	}
	_, err = io.CopyN(io.Discard, struct{ io.Reader }{f.handle}, offset-at)
	if err == nil {
		n, err = readFull(f.handle, p)
	}
	if err == nil {
		f.offset = offset + int64(n)
	}
	return n, err
}

// readFull ends in io.EOF if r has too few bytes. A source that breaks off with
// io.ErrUnexpectedEOF keeps that error.
func readFull(r io.Reader, p []byte) (int, error) {
	return fill(p, func(done int) (int, error) { return r.Read(p[done:]) })
}

// readFullAt keeps io.ReaderAt's contract for a base whose reads may be short.
func readFullAt(r io.ReaderAt, p []byte, offset int64) (int, error) {
	return fill(p, func(done int) (int, error) { return r.ReadAt(p[done:], offset+int64(done)) })
}

func fill(p []byte, read func(done int) (int, error)) (n int, err error) {
	const maxEmptyReads = 3
	for empty := 0; n < len(p) && err == nil; {
		var got int
		got, err = read(n)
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

// sameBytes reports that two files can be read from start to end, and agree there.
func sameBytes(a, b io.ReaderAt, start, end int64) bool {
	inA, inB := make([]byte, end-start), make([]byte, end-start)
	_, errA := readFullAt(a, inA, start)
	_, errB := readFullAt(b, inB, start)
	return errA == nil && errB == nil && bytes.Equal(inA, inB)
}
