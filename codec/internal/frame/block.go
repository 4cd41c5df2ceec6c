package frame

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math/bits"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/claim"
	"github.com/hzip/hzip/codec/internal/fault"
)

const (
	checkSize = 4
	// MaxBlockHeader is the size of the longest block header.
	MaxBlockHeader = 1 + 4 + 4 + 9 + checkSize
	minBlockItem   = 1 + 1 + 1 + 1 + checkSize + 1
	// MaxBlockItem is the size of the longest block with its header.
	MaxBlockItem = MaxBlockHeader + block.MaxHugeSize
	// MaxTotal bounds positions and totals, so that their sums cannot overflow.
	MaxTotal = 1 << 62
)

// A BlockHeader precedes a payload.
type BlockHeader struct {
	Kind     block.Kind
	Plain    int    // size
	Stored   int    // size of the payload
	Position int64  // plain bytes before this block in its chain
	Checksum uint32 // of the plain bytes alone
}

// Append appends the stored header. Its check is the checksum XORed with that
// of the other fields: the block is tied to its position, yet can be moved to
// another without being decoded.
func (h BlockHeader) Append(dst []byte) []byte {
	start := len(dst)
	dst = append(dst, byte(h.Kind))
	dst = appendSize(dst, h.Plain)
	dst = appendSize(dst, h.Stored)
	dst = binary.AppendUvarint(dst, uint64(h.Position))
	return binary.LittleEndian.AppendUint32(dst, h.Checksum^crc32.ChecksumIEEE(dst[start:]))
}

// Size returns the length of the stored header.
func (h BlockHeader) Size() int {
	return 1 + numberSize(storedSize(h.Plain)) + numberSize(storedSize(h.Stored)) + numberSize(uint64(h.Position)) + checkSize
}

func numberSize(x uint64) int { return (bits.Len64(x|1) + 6) / 7 }

var (
	errShort       = errors.New("more bytes needed")
	errBlockHeader = errors.New("invalid block header")
	errBlockKind   = errors.New("unknown block kind: damage, or a newer hzip is needed")
)

// ParseBlockHeader returns the header at the start of src and its size.
func ParseBlockHeader(src []byte) (h BlockHeader, size int, err error) {
	if len(src) == 0 {
		return h, 0, errShort
	}
	h.Kind = block.Kind(src[0])
	if !h.Kind.Known() {
		return h, 0, errBlockKind
	}
	f := fieldReader{rest: src[1:]}
	h.Plain = f.size()
	h.Stored = f.size()
	h.Position = f.number(MaxTotal)
	switch {
	case f.err != nil:
		return h, 0, f.err
	case !h.Kind.Allows(h.Plain, h.Stored):
		return h, 0, errBlockHeader
	case len(f.rest) < checkSize:
		return h, 0, errShort
	}
	size = len(src) - len(f.rest)
	h.Checksum = binary.LittleEndian.Uint32(f.rest) ^ crc32.ChecksumIEEE(src[:size])
	return h, size + checkSize, nil
}

// A Block is a header and payload that were read from Offset.
type Block struct {
	BlockHeader
	Offset  int64
	Payload []byte
	unread  claim.Stretch // of Payload
}

// Decode fills dst, of b.Plain bytes, and checks them. On an error it wipes
// them, so that no unchecked byte is left in a caller's buffer.
func (b *Block) Decode(dst []byte, d *block.Decoder) error {
	if err := b.unread.Read(); err != nil {
		clear(dst)
		return err
	}
	detail := "block checksum mismatch"
	if err := d.Decode(dst, b.Payload, b.Kind); err != nil {
		detail = err.Error()
	} else if d.Checksum(dst) == b.Checksum {
		return nil
	}
	clear(dst)
	return fault.Corrupt(b.Offset, detail)
}

// storedSize returns the number that stands for a size of 1 to block.MaxHugeSize. The commonest, block.MaxSize, is 0.
func storedSize(size int) uint64 {
	if size == block.MaxSize {
		return 0
	}
	return uint64(size)
}

func appendSize(dst []byte, size int) []byte { return binary.AppendUvarint(dst, storedSize(size)) }

// A fieldReader reads varints until its first error.
type fieldReader struct {
	rest []byte
	err  error
}

// number reads a varint below limit, in its shortest form.
func (f *fieldReader) number(limit uint64) int64 {
	if f.err != nil {
		return 0
	}
	x, n := binary.Uvarint(f.rest)
	switch {
	case n == 0:
		f.err = errShort
	case n < 0 || x >= limit || n > 1 && f.rest[n-1] == 0:
		f.err = errBlockHeader
	default:
		f.rest = f.rest[n:]
		return int64(x)
	}
	return 0
}

func (f *fieldReader) size() int {
	switch size := f.number(block.MaxHugeSize + 1); size {
	case block.MaxSize:
		f.err = errBlockHeader
	case 0:
	default:
		return int(size)
	}
	return block.MaxSize
}
