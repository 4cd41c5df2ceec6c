package hzipfs

import (
	"errors"
	"io"
	"sync"

	"github.com/hzip/hzip/afero/internal/store"
	"github.com/hzip/hzip/codec"
)

// These methods make io.Copy faster. Like a loop of reads and writes, they hold
// no lock while the other side of the copy has its turn.

// copyBuffers are large enough for a write to be coded in parallel.
var copyBuffers = sync.Pool{New: func() any { return new([1 << 20]byte) }}

func copyBuffered(w io.Writer, r io.Reader) (int64, error) {
	buffer := copyBuffers.Get().(*[1 << 20]byte)
	defer copyBuffers.Put(buffer)
	return io.CopyBuffer(struct{ io.Writer }{w}, struct{ io.Reader }{r}, buffer[:])
}

func (f *file) ReadFrom(r io.Reader) (int64, error) { return copyBuffered(f, r) }

// WriteTo decodes straight to w for as long as the file stays as it is stored.
// Reads do the rest, and report any damage.
func (f *file) WriteTo(w io.Writer) (written int64, err error) {
	if direct := (&directCopy{file: f, w: w}); direct.advance(0) {
		written, _ = direct.stored.WriteRange(direct, direct.offset, direct.stored.Size())
		if direct.err != nil {
			return written, direct.err
		}
	}
	rest, err := copyBuffered(w, f)
	return written + rest, err
}

// A directCopy passes on what a Read at the file's offset would give.
type directCopy struct {
	file   *file
	stored *codec.ReaderAt
	offset int64
	w      io.Writer
	err    error // from w
}

func (d *directCopy) Write(p []byte) (n int, err error) {
	if !d.advance(len(p)) {
		return 0, errors.New("the file or its offset has changed")
	}
	n, d.err = d.w.Write(p)
	if d.err == nil && n < len(p) {
		d.err = io.ErrShortWrite
	}
	return n, d.err
}

// advance moves the file's offset by n, unless the contents or the offset have changed since the first call.
func (d *directCopy) advance(n int) bool {
	d.file.mu.Lock()
	defer d.file.mu.Unlock()
	h, ok := d.file.contents.(*store.Handle)
	if !ok || !d.file.how.Reads() {
		return false
	}
	offset, err := h.Seek(0, io.SeekCurrent)
	if d.stored == nil {
		d.stored, d.offset = h.Stored(), offset
	}
	if err != nil || d.stored == nil || d.stored != h.Stored() || d.offset != offset {
		return false
	}
	d.offset, err = h.Seek(int64(n), io.SeekCurrent)
	return err == nil
}
