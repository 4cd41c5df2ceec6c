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
	if direct := f.startDirect(w); direct != nil {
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
	handle *store.Handle
	stored *codec.ReaderAt
	offset int64
	w      io.Writer
	err    error // from w
}

var errOvertaken = errors.New("the file or its offset has changed")

func (f *file) startDirect(w io.Writer) *directCopy {
	f.mu.Lock()
	defer f.mu.Unlock()
	if h, ok := f.contents.(*store.Handle); ok && f.reads() {
		if stored := h.Stored(); stored != nil {
			return &directCopy{file: f, handle: h, stored: stored, offset: skip(h, 0), w: w}
		}
	}
	return nil
}

func (d *directCopy) Write(p []byte) (n int, err error) {
	if !d.advance(len(p)) {
		return 0, errOvertaken
	}
	n, d.err = d.w.Write(p)
	if d.err == nil && n < len(p) {
		d.err = io.ErrShortWrite
	}
	return n, d.err
}

func (d *directCopy) advance(n int) bool {
	f := d.file
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.contents == nil || skip(d.handle, 0) != d.offset || d.handle.Stored() != d.stored {
		return false
	}
	d.offset = skip(d.handle, n)
	return true
}

func skip(h *store.Handle, n int) int64 {
	offset, _ := h.Seek(int64(n), io.SeekCurrent) // it fails only if Stored returns nil
	return offset
}
