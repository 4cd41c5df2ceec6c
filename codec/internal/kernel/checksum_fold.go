package kernel

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"
)

// Sixteen bytes leave the same CRC as their product with a power of x does, when that is
// XORed into the bytes so much later. With a carry-less multiplication on whole vectors,
// foldSize bytes are folded onto the next foldSize at once.
const (
	foldSize = 256
	// The factors for the low and the high eight of 16 bytes are x^(2048+32) and x^(2048-32)
	// modulo the polynomial, with their bits reflected and shifted left by one.
	foldLow, foldHigh = 0x11542778a, 0x1322d1430
	// minFolded is the size from which that pays, as foldSize bytes are left to do.
	minFolded = 3 * foldSize
)

func (k *Set) checksumByFolding(p []byte, c *Checksummer) uint32 {
	end := len(p) &^ (foldSize - 1)
	require(end > foldSize)
	c.folded = [foldSize]byte(p)
	binary.LittleEndian.PutUint32(c.folded[:], ^binary.LittleEndian.Uint32(p)) // the CRC's first value is all ones
	k.fold(&c.folded, p[foldSize:end])
	crc := crc32.Update(^uint32(0), crc32.IEEETable, c.folded[:])
	return crc32.Update(crc, crc32.IEEETable, p[end:])
}

// foldGo folds state onto each foldSize bytes of src in turn.
func foldGo(state *[foldSize]byte, src []byte) {
	for at := 0; at < len(src); at += 16 {
		lane := state[at%foldSize:]
		lowOfLow, highOfLow := multiplyWithoutCarry(load(lane, 0), foldLow)
		lowOfHigh, highOfHigh := multiplyWithoutCarry(load(lane, 8), foldHigh)
		store(lane, 0, lowOfLow^lowOfHigh^load(src, at))
		store(lane, 8, highOfLow^highOfHigh^load(src, at+8))
	}
}

func multiplyWithoutCarry(x, factor uint64) (low, high uint64) {
	for ; factor != 0; factor &= factor - 1 {
		shift := bits.TrailingZeros64(factor)
		low ^= x << shift
		high ^= x >> (64 - shift)
	}
	return low, high
}
