package kernel

import (
	"encoding/binary"
	"hash/crc32"
)

// A CRC is a remainder, so the bytes may first be divided by any multiple of its
// polynomial. x^300 + x^155 + x^117 + x^89 + 1 is one, and stays one if x stands for
// 32 bytes. Dividing by that takes four XORs for each 32 bytes, and no multiplication.
// The multiple is from Sam Russell's Chorba method.
const (
	divisorUnit = 32
	ringSize    = 300 * divisorUnit
	// minDivided is the size from which that pays, as a whole ring is left to do.
	minDivided = 3 * ringSize
)

// ringTaps says where the other terms' quotients lie in the ring, from the oldest.
var ringTaps = [3]int{89 * divisorUnit, 117 * divisorUnit, 155 * divisorUnit}

var noQuotient [ringSize]byte

func (k *Set) checksumByDivision(p []byte, c *Checksummer) uint32 {
	if c.ring == nil {
		c.ring = Aligned(ringSize)
	}
	clear(c.ring)
	binary.LittleEndian.PutUint32(c.ring, ^uint32(0)) // the CRC's first value
	end := len(p) &^ (divisorUnit - 1)
	last := end - ringSize // what follows is the remainder, and adds nothing to the quotient
	for at := 0; at < end; {
		place := at % ringSize
		n := min(ringSize-place, end-at)
		var taps [3][]byte
		for i, tap := range ringTaps {
			taps[i] = noQuotient[:]
			if at+tap < last+ringSize {
				taps[i] = c.ring[(place+tap)%ringSize:]
				n = min(n, len(taps[i]), last+ringSize-at-tap)
			}
		}
		k.divide(c.ring[place:place+n], p[at:], taps[0], taps[1], taps[2])
		at += n
	}
	crc := crc32.Update(^uint32(0), crc32.IEEETable, c.ring[last%ringSize:])
	crc = crc32.Update(crc, crc32.IEEETable, c.ring[:last%ringSize])
	return crc32.Update(crc, crc32.IEEETable, p[end:])
}

// divideGo XORs the four others into ring, from front to back.
func divideGo(ring, src, a, b, c []byte) {
	for i := 0; i < len(ring); i += 8 {
		store(ring, i, load(ring, i)^load(src, i)^load(a, i)^load(b, i)^load(c, i))
	}
}
