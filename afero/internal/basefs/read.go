package basefs

import (
	"cmp"
	"errors"
	"io"

	"github.com/hzip/hzip/afero/internal/backend"
)

// The codec finds its way by small reads at both ends of a file, and starts again
// after each append. So the ends are kept.
const (
	HeadSize  = 256
	tailSize  = 512     // of a large file nearby. Over a network, one packet is read
	smallSize = 8 << 10 // a file or a write up to this size is kept whole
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
func (f *File) readThroughEnds(p []byte, offset int64) error {
	size := f.seen.Bytes
	if len(f.tail) == 0 {
		tail := make([]byte, f.tailToKeep())
		if err := f.readExactly(tail, size-int64(len(tail))); err != nil {
			return err
		}
		f.tail = tail
	}
	if inTail := offset - (size - int64(len(f.tail))); inTail >= 0 {
		copy(p, f.tail[inTail:])
		return nil
	}
	if f.head == nil && offset == 0 {
		head := make([]byte, min(HeadSize, size))
		if err := f.readExactly(head, 0); err != nil {
			return err
		}
		f.head = head
	}
	// The rest starts where the head ends, so a download goes on.
	fromHead := copy(p, f.head[min(offset, int64(len(f.head))):])
	return f.readExactly(p[fromHead:], offset+int64(fromHead))
}

func (f *File) tailToKeep() int64 {
	switch size := f.seen.Bytes; {
	case size <= smallSize, size <= backend.MaxSkipping && !f.GrowsInView():
		return size
	case f.seen.Can(backend.Distant):
		return min(backend.PacketSize, size)
	}
	return tailSize
}

// keepTail is told of the bytes that have just been appended.
func (f *File) keepTail(p []byte) {
	if len(p) > smallSize || len(f.tail)+len(p) > 2*backend.PacketSize {
		f.tail = nil
	} else if len(f.tail) > 0 || int64(len(p)) == f.seen.Bytes {
		f.tail = append(f.tail, p...)
	}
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
	case err == io.EOF || backend.Refuses(err):
		return nil
	}
	return err
}

func (f *File) read(p []byte, offset int64) (n int, err error) {
	for range 2 {
		if err := cmp.Or(f.open(), f.readErr); err != nil {
			return 0, err
		}
		if n, err = f.handle.ReadAt(p, offset); !errors.Is(err, backend.ErrCannotGoBack) {
			break
		}
		f.release()
	}
	return n, err
}
