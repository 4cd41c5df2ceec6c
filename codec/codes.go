package codec

import (
	"math/bits"

	"github.com/hzip/hzip/codec/internal/huffman"
)

// Codes returns the Huffman code that level 6 would give to bytes with these
// counts, as strings of 0 and 1. A byte that does not occur has an empty
// string, and so has one that occurs alone.
func Codes(counts [256]uint64) [256]string {
	var largest, sum uint64
	for _, count := range counts {
		largest = max(largest, count)
	}
	shift := max(bits.Len64(largest)-56, 0)
	for _, count := range counts {
		sum += count >> shift
	}
	shift += max(bits.Len64(sum)-23, 0) // so that the sum fits 24 bits
	var scaled huffman.Counts
	for b, count := range counts {
		scaled[b] = uint32(max(count>>shift, min(count, 1)))
	}
	var code huffman.Code
	code.Build(&scaled)
	if _, alone := code.Only(); alone || largest == 0 {
		return [256]string{}
	}
	return code.Strings()
}
