package huffman

import "math/bits"

// Estimates steer the encoder, and its output must be the same on every
// machine, so they use integers only.

// fraction is the number of fractional bits in a logarithm.
const fraction = 16

// An Estimate says what a set of counts would cost.
type Estimate struct {
	Total   int // of the counts
	Symbols int // with a count above zero
	Bits    int // of entropy, for all Total bytes
}

// tabled is the number of counts whose term comes straight from a table.
const (
	tabledBits = 10
	tabled     = 1 << tabledBits
	// oneSymbol counts the symbols in the same sum as their terms.
	oneSymbol = 1 << 48
)

var (
	log2s [tabled]uint32
	terms [tabled]int64
)

func init() {
	for count := 1; count < tabled; count++ {
		log2s[count] = exactLog2(uint32(count))
		terms[count] = term(uint32(count))
	}
}

// exactLog2 finds one fractional bit with each squaring.
func exactLog2(x uint32) uint32 {
	whole := bits.Len32(x) - 1
	log, mantissa := uint32(whole), uint64(x)<<(31-whole)
	for range fraction {
		mantissa = mantissa * mantissa >> 31
		carry := mantissa >> 32
		log, mantissa = log<<1|uint32(carry), mantissa>>carry
	}
	return log
}

func xLog2x(x uint32) int64 {
	shift := max(bits.Len32(x)-tabledBits, 0)
	log := int64(log2s[x>>shift]) + int64(shift)<<fraction
	dropped := int64(x & (1<<shift - 1))
	const log2e = 94548 // 1/ln 2, the slope that makes up for the dropped bits
	return int64(x)*log + dropped*log2e
}

// term is one symbol's share of the sum in Estimate. A sample looks tidier than
// its source, by about 0.72 bits for each symbol seen (the Miller-Madow
// correction) and more for those seen once.
func term(count uint32) int64 {
	bias := int64(72 << fraction / 100)
	if count == 1 {
		bias *= 2
	}
	return oneSymbol + xLog2x(count) - bias
}

// Estimate returns the entropy of the source that c was counted from.
func (c *Counts) Estimate() Estimate {
	var total uint32
	var sum int64
	for _, count := range c {
		total += count
		if count < tabled {
			sum += terms[count]
		} else {
			sum += term(count)
		}
	}
	symbols := (sum + oneSymbol/2) / oneSymbol
	entropy := xLog2x(total) - (sum - symbols*oneSymbol)
	return Estimate{Total: int(total), Symbols: int(symbols), Bits: int(entropy >> fraction)}
}

// Size scales the estimate to n bytes, and adds their code table.
func (e Estimate) Size(n int) int {
	return int(int64(e.Bits)*int64(n)/int64(8*max(e.Total, 1))) + e.Symbols/2
}
