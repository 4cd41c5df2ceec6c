package frame

import (
	"encoding/binary"
	"hash/crc32"
)

const (
	// FooterSize is the size of every footer.
	FooterSize = 2 + 4 + 8 + 8 + checkSize + 1
	// The last byte of a footer. Neither is zero, so padding cannot hide it.
	markMore = 0xD2 // the frame goes on
	markEnd  = 0xE1
)

// A Footer ends a span: up to MaxSpanBlocks blocks and their index.
type Footer struct {
	IndexSize int64
	SpanSize  int64 // from the frame header or the footer before, to the end of this one
	Plain     int64 // in the chain so far
	Stored    int64 // from the start of the chain to the end of this footer
	EndsFrame bool
}

func (f Footer) startsChain() bool { return f.Stored == f.SpanSize }

func (f Footer) appendTo(dst []byte) []byte {
	start, mark := len(dst), byte(markMore)
	if f.EndsFrame {
		mark = markEnd
	}
	dst = binary.LittleEndian.AppendUint16(dst, uint16(f.IndexSize))
	dst = binary.LittleEndian.AppendUint32(dst, uint32(f.SpanSize))
	dst = binary.LittleEndian.AppendUint64(dst, uint64(f.Plain))
	dst = binary.LittleEndian.AppendUint64(dst, uint64(f.Stored))
	check := footerCheck(dst[start:], mark)
	return append(binary.LittleEndian.AppendUint32(dst, check), mark)
}

func footerCheck(fields []byte, mark byte) uint32 { return crc32.ChecksumIEEE(fields) ^ uint32(mark) }

// ParseFooter reads the footer at the start of src, and checks it in itself.
func ParseFooter(src []byte) (f Footer, ok bool) {
	if len(src) < FooterSize {
		return f, false
	}
	mark := src[FooterSize-1]
	if mark != markMore && mark != markEnd || binary.LittleEndian.Uint32(src[22:]) != footerCheck(src[:22], mark) {
		return f, false
	}
	f = Footer{
		IndexSize: int64(binary.LittleEndian.Uint16(src)),
		SpanSize:  int64(binary.LittleEndian.Uint32(src[2:])),
		Plain:     int64(binary.LittleEndian.Uint64(src[6:])),
		Stored:    int64(binary.LittleEndian.Uint64(src[14:])),
		EndsFrame: mark == markEnd,
	}
	return f, f.IndexSize >= minIndexSize && f.IndexSize <= maxIndexSize &&
		f.SpanSize >= f.IndexSize+FooterSize && f.Stored >= f.SpanSize && f.Stored < MaxTotal &&
		f.Plain >= 0 && f.Plain < MaxTotal && f.Plain/MaxExpansion <= f.Stored
}
