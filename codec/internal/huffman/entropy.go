package huffman

import "github.com/hzip/hzip/codec/internal/kernel"

// Estimates steer the encoder, and its output must be the same on every
// machine, so they use integers only.

// An Estimate says what a set of counts would cost.
type Estimate struct {
	Total   int // of the counts
	Symbols int // with a count above zero
	Bits    int // of entropy, for all Total bytes
}

// Estimate returns the entropy of the source that c was counted from.
func (c *Counts) Estimate(k *kernel.Set) Estimate {
	t := k.Tally((*kernel.Counts)(c))
	symbols := uint32(len(c)) - t.Zeros
	// A sample has less entropy than its source, by about 0.72 bits for each symbol seen
	// (the Miller-Madow correction) and more for those seen once.
	bias := int64(symbols+t.Ones) * (72 << kernel.LogBits / 100)
	entropy := int64(t.Total)*int64(kernel.Log2(t.Total)) - int64(t.Logs) + bias
	return Estimate{Total: int(t.Total), Symbols: int(symbols), Bits: int(entropy >> kernel.LogBits)}
}

// Size scales the estimate to n bytes, and adds their code table.
func (e Estimate) Size(n int) int {
	return int(int64(e.Bits)*int64(n)/int64(8*max(e.Total, 1))) + e.Symbols/2
}
