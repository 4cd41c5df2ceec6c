package kernel

import (
	"encoding/binary"
	"math/bits"
)

// An Element is a kind of unsigned integer in memory.
type Element struct {
	Size      int // 1, 2, 3, 4 or 8 bytes
	BigEndian bool
}

func (e Element) valid() bool { return e.Size >= 1 && e.Size <= 4 || e.Size == 8 }

// Rotate rotates each element of src left by 0 < by < 8*e.Size bits into dst,
// which may be src. It takes no elements of three bytes.
func (k *Set) Rotate(dst, src []byte, e Element, by int) {
	require(e.valid() && e.Size != 3 && len(src)%e.Size == 0 && len(dst) >= len(src) && by > 0 && by < 8*e.Size)
	n := whole(len(src))
	if n > 0 {
		k.rotate(dst, src[:n], e, by)
	}
	rotateGo(dst[n:], src[n:], e, by)
}

// The Go loop works on all the elements in a 64-bit word at once.

// lanes describes the elements of a word.
type lanes struct {
	bits      uint   // in one element
	low       uint64 // the lowest bit of each
	bigEndian bool
}

func (e Element) lanes() lanes {
	return lanes{uint(8 * e.Size), everyElement[e.Size], e.BigEndian}
}

// lowBits has the lowest n bits of each element set.
func (l lanes) lowBits(n int) uint64 { return l.low<<n - l.low }

// load reads up to eight bytes. Reversing a whole word also reverses the order
// of its elements, which no operation here minds.
func (l lanes) load(b []byte) (x uint64) {
	if len(b) >= 8 {
		x = binary.LittleEndian.Uint64(b)
	} else {
		for i := range b {
			x |= uint64(b[i]) << (8 * i)
		}
	}
	if l.bigEndian {
		return bits.ReverseBytes64(x)
	}
	return x
}

func (l lanes) store(b []byte, x uint64) {
	if l.bigEndian {
		x = bits.ReverseBytes64(x)
	}
	if len(b) >= 8 {
		binary.LittleEndian.PutUint64(b, x)
		return
	}
	for i := range b {
		b[i] = byte(x >> (8 * i))
	}
}

func rotateGo(dst, src []byte, e Element, by int) {
	l := e.lanes()
	wrapped := l.lowBits(by)
	dst = dst[:len(src)]
	for i := 0; i < len(src); i += 8 {
		x := l.load(src[i:])
		l.store(dst[i:], x<<by&^wrapped|x>>(l.bits-uint(by))&wrapped)
	}
}
