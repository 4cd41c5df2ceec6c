package kernel

import (
	"encoding/binary"
	"math/bits"
)

// The Go loops for inner nodes move the eight bytes of a word at once.

func load(b []byte, at int) uint64     { return binary.LittleEndian.Uint64(b[at : at+8 : at+8]) }
func store(b []byte, at int, x uint64) { binary.LittleEndian.PutUint64(b[at:at+8:at+8], x) }

// A selection is some of a word's bytes, and the way to close them up at its low end.
type selection struct {
	bytes uint64
	// Each byte moves down by the gaps below it: by one, two and four places, as that
	// number's bits say. These mark where bytes arrive in each step.
	one, two, four uint64
}

// selections has a selection for each value of a bitmap's byte.
var selections = func() (all [256]selection) {
	for mask := 1; mask < len(all); mask++ {
		top := bits.Len8(uint8(mask)) - 1
		gaps, s := top+1-bits.OnesCount8(uint8(mask)), all[mask-1<<top]
		arrival := func(step int) uint64 { return uint64(gaps/step%2) * 0xFF << (8 * (top - gaps%(2*step))) }
		all[mask] = selection{s.bytes | 0xFF<<(8*top), s.one | arrival(1), s.two | arrival(2), s.four | arrival(4)}
	}
	return all
}()

// gather closes up the selected bytes. The others become scratch.
func (s *selection) gather(x uint64) uint64 {
	x ^= (x ^ x>>8) & s.one
	x ^= (x ^ x>>16) & s.two
	return x ^ (x^x>>32)&s.four
}

// spread undoes gather.
func (s *selection) spread(x uint64) uint64 {
	x ^= (x ^ x>>32) & s.four << 32
	x ^= (x ^ x>>16) & s.two << 16
	return x ^ (x^x>>8)&s.one<<8
}

// atLeast has a bit for each byte of x that is not below the same byte of y.
func atLeast(x, y uint64) byte {
	const top = 0x80 * everyByte
	low := x | top - y&^top // no borrow leaves a byte
	return byte((low ^ (low^x)&(x^y)) & top * 0x0002040810204081 >> 56)
}

// onesIn spares the loops a check for the processor's own instruction.
var onesIn = func() (ones [256]uint8) {
	for mask := range ones {
		ones[mask] = uint8(bits.OnesCount8(uint8(mask)))
	}
	return ones
}()
