package synth

import (
	"encoding/binary"
	"slices"
)

// HuffZip stores plain, which has two or more distinct bytes, in HuffZip's
// format. The code is a random complete one, and not the shortest.
func HuffZip(plain []byte, seed uint64) []byte {
	type code struct{ length, bits uint32 }
	symbols := slices.Compact(slices.Sorted(slices.Values(plain)))
	r, codes := source(seed), []code{{}}
	for len(codes) < len(symbols) {
		i := len(codes) - 1 // splitting the newest makes long codes
		for r.IntN(4) == 0 || codes[i].length == 32 {
			i = r.IntN(len(codes))
		}
		codes = append(codes, code{codes[i].length + 1, codes[i].bits | 1<<codes[i].length})
		codes[i].length++
	}

	var bySymbol [256]code
	file := []byte{0}
	for i, symbol := range symbols {
		bySymbol[symbol] = codes[i]
		file = binary.LittleEndian.AppendUint32(append(file, symbol, byte(codes[i].length)), codes[i].bits)
	}
	file = append(file, 0)
	var bits uint64
	var count uint32
	for _, symbol := range plain {
		bits |= uint64(bySymbol[symbol].bits) << count
		for count += bySymbol[symbol].length; count >= 8; count, bits = count-8, bits>>8 {
			file = append(file, byte(bits))
		}
	}
	file[0] = byte(count)
	return append(file, byte(bits))
}
