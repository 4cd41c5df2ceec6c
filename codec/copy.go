package codec

import (
	"errors"

	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/pool"
)

var errRange = errors.New("hzip: range lies outside the data")

// CopyRange writes the n plain bytes that r holds from offset on. Blocks that
// lie wholly inside the range are copied as they are, with their checksums and
// without being decoded, so damage in them stays damage.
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
		if size == e.Plain {
			err = z.copyBlock(r, e, &buf)
		} else if _, err = r.ReadAt(buf.Resize(size, 0), offset); err == nil {
			err = z.write(buf.B)
		}
		if err != nil {
			return err
		}
		offset += int64(size)
	}
	return nil
}

func (z *Writer) copyBlock(r *ReaderAt, e frame.Entry, buf *pool.Buffer) error {
	if err := z.endBlock(); err != nil {
		return err
	}
	room := buf.Resize(frame.MaxBlockHeader+e.Size, 0)
	b, err := r.directory.Read(e, room[frame.MaxBlockHeader:])
	if err != nil {
		return err
	}
	return z.out.writeBlock(b.BlockHeader, room[e.Size-b.Stored:])
}
