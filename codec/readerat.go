package codec

import (
	"errors"
	"io"

	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/rescue"
)

var errNegative = errors.New("hzip: negative offset or size")

// A ReaderAt reads a stream at any plain offset, and decodes only the blocks it
// needs. It is safe for concurrent use if its source is, as io.ReaderAt demands.
type ReaderAt struct {
	directory *frame.Directory
	config    config
	damage    error
	cache     *blockCache
	cursor    *cursor // of a clone
}

// NewReaderAt opens the stream in the first size bytes of r. It reads the first
// few bytes and the last footer, and one more footer for each stream that was
// joined on without ResetAppend. Damage elsewhere shows when it is read.
//
// If the footer is missing, truncation and damage look alike, and the error matches both
// io.ErrUnexpectedEOF and ErrCorrupt. See Salvage.
func NewReaderAt(r io.ReaderAt, size int64, opts ...Option) (*ReaderAt, error) {
	if size < 0 {
		return nil, errNegative
	}
	d, err := frame.OpenDirectory(r, size)
	if err != nil {
		return nil, err
	}
	return newReaderAt(d, nil, size, newConfig(noLimit, opts))
}

// Salvage opens a stream that NewReaderAt refuses. It decodes the stream up to its first
// fault, and returns a ReaderAt for the intact blocks before that, which ends in the fault
// instead of io.EOF. Salvage itself fails only if reading r fails, or with ErrTooLarge.
func Salvage(r io.ReaderAt, size int64, opts ...Option) (*ReaderAt, error) {
	if size < 0 {
		return nil, errNegative
	}
	j := newDecodeJob(nil)
	defer j.Release()
	d, damage, err := rescue.Salvage(r, size, j.decoder)
	if err != nil {
		return nil, err
	}
	return newReaderAt(d, damage, size, newConfig(noLimit, opts))
}

// Extend is NewReaderAt for the same source and options, after appends have made
// the stream size bytes long. It reads only the new footers, so the bytes that z
// reads must not have changed. z itself stays as it is.
func (z *ReaderAt) Extend(size int64) (*ReaderAt, error) {
	if size < 0 {
		return nil, errNegative
	}
	d, err := z.directory.Extend(size)
	if err != nil {
		return nil, err
	}
	return newReaderAt(d, nil, size, z.config)
}

func newReaderAt(d *frame.Directory, damage error, size int64, c config) (*ReaderAt, error) {
	if d.Size > c.maxSize {
		return nil, fault.TooLarge(size, c.maxSize)
	}
	return &ReaderAt{directory: d, config: c, damage: damage, cache: newBlockCache()}, nil
}

// Clone returns a ReaderAt for one more reader of the same bytes. The two share their decoded blocks. The block
// in which the clone's last ReadAt has ended stays among those, however many other readers there are.
func (z *ReaderAt) Clone() *ReaderAt {
	clone := *z
	clone.cursor = new(cursor)
	return &clone
}

// Release frees the decoded blocks for reuse, except those that clones hold. On a clone, it only ends that one's hold.
// The call is optional, and z stays usable. A block that is not read for 20 seconds is freed in any case.
func (z *ReaderAt) Release() { z.cache.release(z.cursor) }

// Size returns the number of plain bytes.
func (z *ReaderAt) Size() int64 { return z.directory.Size }

// Err returns the fault at which Salvage stopped, or nil. It matches io.ErrUnexpectedEOF
// only if the stream was truncated and has no other fault.
func (z *ReaderAt) Err() error { return z.damage }

// ReadAt implements io.ReaderAt. Blocks that were read in part are kept, so that small reads in order decode
// each block once. That holds for up to 32 readers at once, though one that starts in mid-block may decode that block twice.
func (z *ReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 {
		return 0, errNegative
	}
	want := int(max(0, min(int64(len(p)), z.Size()-offset)))
	n := z.cache.read(p[:want], offset)
	z.moveCursor(offset, n, want)
	if n < want {
		done, err := z.readRange(plainRange{offset: offset + int64(n), left: int64(want - n), room: p[n:want]})
		n += int(done)
		if err != nil {
			return n, err
		}
	}
	switch {
	case n == len(p):
		return n, nil
	case z.damage != nil:
		return n, z.damage
	}
	return n, io.EOF
}

// moveCursor notes a read of so many bytes, of which the first were cached. It comes before
// the rest is decoded, so that the new block can take the memory of the one that the reader has left.
func (z *ReaderAt) moveCursor(offset int64, cached, size int) {
	m := move{from: offset, to: offset + int64(size), decodes: cached < size}
	if cached == 0 && size > 0 {
		entry, err := z.directory.Find(offset)
		m.startsBlock = err == nil && entry.Start == offset
	}
	z.cache.cursors.note(z.cursor, m)
}

// WriteRange writes the n plain bytes from offset on to w, or as many as there
// are. It overlaps reading, decoding and writing.
func (z *ReaderAt) WriteRange(w io.Writer, offset, n int64) (int64, error) {
	if offset < 0 || n < 0 {
		return 0, errNegative
	}
	written, err := z.readRange(plainRange{offset: offset, left: max(0, min(n, z.Size()-offset)), w: w})
	if err == nil && written < n {
		err = z.damage
	}
	return written, err
}
