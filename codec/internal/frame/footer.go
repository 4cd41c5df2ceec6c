package frame

import (
	"encoding/binary"
	"hash/crc32"
)

const (
	footerSize = 2 + 4 + 8 + 8 + checkSize + 1
	// The last byte of a footer. Neither is zero, so padding cannot hide it.
	markMore = 0xD2 // the frame goes on
	markEnd  = 0xE1
)

// A footer ends a span: up to maxSpanBlocks blocks and their index.
type footer struct {
	indexSize int64
	spanSize  int64 // from the frame header or the footer before, to the end of this one
	plain     int64 // in the chain so far
	stored    int64 // from the start of the chain to the end of this footer
	endsFrame bool
}

func (f footer) startsChain() bool { return f.stored == f.spanSize }

func (f footer) appendTo(dst []byte) []byte {
	start, mark := len(dst), byte(markMore)
	if f.endsFrame {
		mark = markEnd
	}
	dst = binary.LittleEndian.AppendUint16(dst, uint16(f.indexSize))
	dst = binary.LittleEndian.AppendUint32(dst, uint32(f.spanSize))
	dst = binary.LittleEndian.AppendUint64(dst, uint64(f.plain))
	dst = binary.LittleEndian.AppendUint64(dst, uint64(f.stored))
	check := footerCheck(dst[start:], mark)
	return append(binary.LittleEndian.AppendUint32(dst, check), mark)
}

func footerCheck(fields []byte, mark byte) uint32 { return crc32.ChecksumIEEE(fields) ^ uint32(mark) }

// parseFooter reads the footer at the start of src, and checks it in itself.
func parseFooter(src []byte) (f footer, ok bool) {
	if len(src) < footerSize {
		return f, false
	}
	mark := src[footerSize-1]
	if mark != markMore && mark != markEnd || binary.LittleEndian.Uint32(src[22:]) != footerCheck(src[:22], mark) {
		return f, false
	}
	f = footer{
		indexSize: int64(binary.LittleEndian.Uint16(src)),
		spanSize:  int64(binary.LittleEndian.Uint32(src[2:])),
		plain:     int64(binary.LittleEndian.Uint64(src[6:])),
		stored:    int64(binary.LittleEndian.Uint64(src[14:])),
		endsFrame: mark == markEnd,
	}
	return f, f.indexSize >= minIndexSize && f.indexSize <= maxIndexSize &&
		f.spanSize >= f.indexSize+footerSize && f.stored >= f.spanSize && f.stored < maxTotal &&
		f.plain >= 0 && f.plain < maxTotal && f.plain/maxExpansion <= f.stored
}
