package kernel

import (
	"encoding/binary"
	"math/bits"
)

// spare is the number of bits by which an element is short of a word.
func (e Element) spare() uint { return uint(64-8*e.Size) % 64 }

// The Go loops for predictions take a column at a time: one element of some records, each in the low
// bits of a word. What overflows into the high bits is dropped when it is stored.
const columnSize = 128

func (e Element) loadColumn(column []uint64, src []byte, stride int) {
	switch e.Size {
	case 1:
		for i := range column {
			column[i] = uint64(src[i*stride])
		}
	case 2:
		for i := range column {
			column[i] = uint64(binary.LittleEndian.Uint16(src[i*stride : i*stride+2 : i*stride+2]))
		}
	case 3:
		for i := range column {
			b := src[i*stride : i*stride+3 : i*stride+3]
			column[i] = uint64(binary.LittleEndian.Uint16(b)) | uint64(b[2])<<16
		}
	case 4:
		for i := range column {
			column[i] = uint64(binary.LittleEndian.Uint32(src[i*stride : i*stride+4 : i*stride+4]))
		}
	default:
		for i := range column {
			column[i] = load(src, i*stride)
		}
	}
	e.reorder(column)
}

func (e Element) storeColumn(dst []byte, stride int, column []uint64) {
	e.reorder(column)
	switch e.Size {
	case 1:
		for i, x := range column {
			dst[i*stride] = byte(x)
		}
	case 2:
		for i, x := range column {
			binary.LittleEndian.PutUint16(dst[i*stride:i*stride+2:i*stride+2], uint16(x))
		}
	case 3:
		for i, x := range column {
			b := dst[i*stride : i*stride+3 : i*stride+3]
			b[0], b[1], b[2] = byte(x), byte(x>>8), byte(x>>16)
		}
	case 4:
		for i, x := range column {
			binary.LittleEndian.PutUint32(dst[i*stride:i*stride+4:i*stride+4], uint32(x))
		}
	default:
		for i, x := range column {
			store(dst, i*stride, x)
		}
	}
}

func (e Element) reorder(column []uint64) {
	if spare := e.spare(); e.BigEndian {
		for i, x := range column {
			column[i] = bits.ReverseBytes64(x) >> spare
		}
	}
}
