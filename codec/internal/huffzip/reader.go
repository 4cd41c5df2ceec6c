package huffzip

import (
	"io"

	"github.com/hzip/hzip/codec/internal/fault"
)

// An Input is a buffered source. Peek returns n bytes or more, unless it ends.
type Input interface {
	Peek(n int) ([]byte, error)
	Consume(n int)
	Offset() int64
}

// A Reader decodes the codes after a Table.
type Reader struct {
	table *Table
	in    Input
	bits  uint64 // not yet decoded, first bit lowest
	count uint
	// ended says that the last byte is in bits.
	ended, produced bool
}

// NewReader returns a reader for in, which stands at the start of the table.
func NewReader(t *Table, in Input) *Reader {
	in.Consume(t.Size)
	return &Reader{table: t, in: in}
}

// Read fills p unless the file ends. A fault at the end is reported without the
// bytes before it, so a file that fits p is checked before any of it is used.
func (r *Reader) Read(p []byte) (n int, err error) {
	t := r.table
	for ; n < len(p); n++ {
		if r.count < maxLength && !r.ended {
			if err := r.refill(); err != nil {
				return 0, err
			}
		}
		if r.count == 0 && r.produced {
			return n, io.EOF
		}
		s := t.fast[r.bits%(1<<fastBits)]
		for ; s.to < leaf; s.bits++ {
			s.to = t.children[s.to][r.bits>>s.bits&1]
		}
		if uint(s.bits) > r.count {
			return 0, fault.Cut(r.in.Offset(), "the HuffZip data ends inside a code")
		}
		p[n] = byte(s.to)
		r.bits >>= s.bits
		r.count -= uint(s.bits)
		r.produced = true
	}
	return n, nil
}

func (r *Reader) refill() error {
	// One byte more than fits shows whether the last byte is among them.
	room := int(64-r.count) / 8
	src, err := r.in.Peek(room + 1)
	if err != nil {
		return err
	}
	if len(src) == 0 {
		return fault.Cut(r.in.Offset(), "the HuffZip data has no codes")
	}
	r.ended = len(src) <= room
	if !r.ended {
		src = src[:room]
	}
	for _, b := range src {
		r.bits, r.count = r.bits|uint64(b)<<r.count, r.count+8
	}
	r.in.Consume(len(src))
	if r.ended {
		r.count -= 8 - r.table.lastBits
		if r.bits>>r.count != 0 {
			return fault.CutOrCorrupt(r.in.Offset(), "the HuffZip data does not end where its first byte says")
		}
	}
	return nil
}
