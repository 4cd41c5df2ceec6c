package codec

import (
	"errors"

	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/pool"
)

// smallBlock is the size below which a block pays dearly for its own header and code.
const smallBlock = 16 << 10

var errRange = errors.New("hzip: range lies outside the data")

// CopyRange writes the n plain bytes that r holds from offset on. Blocks that lie wholly
// inside the range are copied as they are, with their checksums and without being decoded,
// so any damage in them is copied too. Only intact blocks of less than 16 KiB are merged
// with their neighbours and coded again.
func (z *Writer) CopyRange(r *ReaderAt, offset, n int64) error {
	return z.do(func() error {
		if offset < 0 || n < 0 || n > r.Size()-offset {
			return errRange
		}
		return z.copyRange(r, offset, offset+n)
	})
}

func (z *Writer) copyRange(r *ReaderAt, offset, end int64) error {
	var buf pool.Buffer
	defer buf.Release()
	for offset < end {
		e, err := r.directory.Find(offset)
		if err != nil {
			return err
		}
		size := int(min(e.Start+int64(e.Plain), end) - offset)
		whole := size == e.Plain
		if !whole || size < smallBlock {
			_, err = r.ReadAt(buf.Resize(size, 0), offset)
			if err == nil {
				whole, err = false, z.write(buf.B)
			}
		}
		if whole && (err == nil || fault.Is(err)) {
			err = z.copyBlock(r, e, &buf)
		}
		if err != nil {
			return err
		}
		offset += int64(size)
	}
	return nil
}

func (z *Writer) copyBlock(r *ReaderAt, e frame.Entry, buf *pool.Buffer) error {
	if err := z.endBatch(); err != nil {
		return err
	}
	room := buf.Resize(frame.MaxBlockHeader+e.Size, 0)
	b, err := r.directory.Read(e, room[frame.MaxBlockHeader:])
	if err != nil {
		return err
	}
	return z.out.writeBlock(b.BlockHeader, room[e.Size-b.Stored:])
}
