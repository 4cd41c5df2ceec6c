package kernel

import (
	"encoding/binary"
	"math/bits"
)

// An Element is a kind of unsigned integer in memory.
type Element struct {
	Size      int // 1, 2, 4 or 8 bytes
	BigEndian bool
}

func (e Element) check(lengths int) {
	require(e.Size > 0 && e.Size <= 8 && e.Size&(e.Size-1) == 0 && lengths&(e.Size-1) == 0)
}

// Rotate rotates each element of src left by 0 < by < 8*e.Size bits into dst,
// which may be src.
func (k *Set) Rotate(dst, src []byte, e Element, by int) {
	e.check(len(src))
	require(len(dst) >= len(src) && by > 0 && by < 8*e.Size)
	n := whole(len(src))
	if n > 0 {
		k.rotate(dst, src[:n], e, by)
	}
	rotateGo(dst[n:], src[n:], e, by)
}

// Delta writes to dst each element of src[lag:] less the one lag bytes before
// it, in zigzag form: 0, -1, 1, -2 become 0, 1, 2, 3.
func (k *Set) Delta(dst, src []byte, e Element, lag int) {
	e.check(len(src) | lag)
	require(lag > 0 && len(src) >= lag && len(dst) >= len(src)-lag)
	n := whole(len(src) - lag)
	if n > 0 {
		k.delta(dst, src[:lag+n], e, lag)
	}
	deltaGo(dst[n:], src[n:], e, lag)
}

// Undelta undoes Delta in place: buf is lag plain bytes, then deltas.
func (k *Set) Undelta(buf []byte, e Element, lag int) {
	e.check(len(buf) | lag)
	require(lag > 0 && len(buf) >= lag)
	n := whole(len(buf) - lag)
	if n > 0 {
		k.undelta(buf[:lag+n], e, lag)
	}
	undeltaGo(buf[n:], e, lag)
}

// The Go loops work on all the elements in a 64-bit word at once.

// lanes describes the elements of a word.
type lanes struct {
	bits      uint   // in one element
	low, high uint64 // the lowest and the highest bit of each
	bigEndian bool
}

func (e Element) lanes() lanes {
	low := [9]uint64{1: everyByte, 2: 0x0001000100010001, 4: 0x0000000100000001, 8: 1}[e.Size]
	size := uint(8 * e.Size)
	return lanes{size, low, low << (size - 1), e.BigEndian}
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

// fill turns each element that is 1 into all ones.
func (l lanes) fill(x uint64) uint64 { return x<<l.bits - x }

func rotateGo(dst, src []byte, e Element, by int) {
	l := e.lanes()
	wrapped := l.lowBits(by)
	dst = dst[:len(src)]
	for i := 0; i < len(src); i += 8 {
		x := l.load(src[i:])
		l.store(dst[i:], x<<by&^wrapped|x>>(l.bits-uint(by))&wrapped)
	}
}

func deltaGo(dst, src []byte, e Element, lag int) {
	l := e.lanes()
	dst = dst[:len(src)-lag]
	for i := 0; i < len(dst); i += 8 {
		x, y := l.load(src[lag+i:]), l.load(src[i:])
		d := (x | l.high - y&^l.high) ^ (x^^y)&l.high // no borrow leaves an element
		l.store(dst[i:], d<<1&^l.low^l.fill(d>>(l.bits-1)&l.low))
	}
}

func undeltaGo(buf []byte, e Element, lag int) {
	l := e.lanes()
	step := min(lag, 8) // a step may only read what earlier steps have finished
	for i := lag; i < len(buf); i += step {
		z, y := l.load(buf[i:]), l.load(buf[i-lag:])
		d := z>>1&^l.high ^ l.fill(z&l.low)
		l.store(buf[i:min(i+step, len(buf))], (d&^l.high+y&^l.high)^(d^y)&l.high)
	}
}
