package frame

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/hzip/hzip/codec/internal/block"
)

const (
	indexKind = 0x80
	// MaxSpanBlocks is the most blocks that one index lists.
	MaxSpanBlocks = 4096
	// maxSpanPlain keeps the sizes in a span of long blocks within 32 bits.
	maxSpanPlain = MaxSpanBlocks * block.MaxSize
	minIndexSize = 1 + 1 + 2*checkSize
	// An entry has two numbers of three bytes, or of four for a block of about 2 MiB or more.
	maxEntries   = MaxSpanBlocks*(3+3) + 2*maxSpanPlain/block.MaxLongSize
	maxIndexSize = 1 + 3 + maxEntries + 2*checkSize
	// MaxExpansion is the most plain bytes that one stored byte can stand for: in a huge block of repeated bytes.
	MaxExpansion = 16000
)

// An index lists the blocks of one span.
type index struct {
	entries []byte // each block's plain size and item size
	blocks  int
	plain   int
	digest  uint32 // of the block headers, so that it covers their checksums
}

func (x *index) reset() { *x = index{entries: x.entries[:0]} }

func (x *index) add(h BlockHeader, header []byte) {
	x.entries = appendSize(x.entries, h.Plain)
	x.entries = binary.AppendUvarint(x.entries, uint64(len(header)+h.Stored))
	x.digest = crc32.Update(x.digest, crc32.IEEETable, header)
	x.blocks++
	x.plain += h.Plain
}

func (x *index) appendTo(dst []byte) []byte {
	start := len(dst)
	dst = binary.AppendUvarint(append(dst, indexKind), uint64(len(x.entries)))
	dst = binary.LittleEndian.AppendUint32(append(dst, x.entries...), x.digest)
	return binary.LittleEndian.AppendUint32(dst, crc32.ChecksumIEEE(dst[start:]))
}

// ParseIndex checks the index at the start of src in itself, and returns its
// entries and its size.
func ParseIndex(src []byte) (entries []byte, size int, ok bool) {
	entries, size, ok = MeasureIndex(src)
	if !ok {
		return nil, 0, false
	}
	checked := size - checkSize
	return entries, size, binary.LittleEndian.Uint32(src[checked:]) == crc32.ChecksumIEEE(src[:checked])
}

// MeasureIndex is ParseIndex without the checksum, and so takes constant time.
func MeasureIndex(src []byte) (entries []byte, size int, ok bool) {
	if len(src) == 0 || src[0] != indexKind {
		return nil, 0, false
	}
	f := fieldReader{rest: src[1:]}
	n := int(f.number(maxEntries + 1))
	if f.err != nil || len(f.rest) < n+2*checkSize {
		return nil, 0, false
	}
	return f.rest[:n], len(src) - len(f.rest) + n + 2*checkSize, true
}

// ItemSizes returns the stored size of each block that the entries list, header included.
// It returns none if they are invalid.
func ItemSizes(entries []byte) (sizes []int) {
	bounds, _ := parseEntries(entries)
	for i := 1; i < len(bounds); i++ {
		sizes = append(sizes, int(bounds[i].stored-bounds[i-1].stored))
	}
	return sizes
}

// A bound is the offset of a block boundary from the first block of its span.
type bound struct{ plain, stored uint32 }

// parseEntries returns the start of every block and the end of the last.
func parseEntries(entries []byte) (bounds []bound, ok bool) {
	bounds = make([]bound, 1, 1+min(len(entries)/2, MaxSpanBlocks))
	for f := (fieldReader{rest: entries}); len(f.rest) > 0; {
		plain, stored := f.size(), f.number(MaxBlockItem+1)
		last := bounds[len(bounds)-1]
		isBlock := f.err == nil && stored >= minBlockItem && int(stored) <= MaxBlockHeader+max(plain, block.MaxSize)
		if !isBlock || len(bounds) > MaxSpanBlocks || int(last.plain)+plain > maxSpanPlain {
			return nil, false
		}
		bounds = append(bounds, bound{last.plain + uint32(plain), last.stored + uint32(stored)})
	}
	return bounds, true
}
