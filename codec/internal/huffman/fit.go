package huffman

import "github.com/hzip/hzip/codec/internal/kernel"

// These calls tell whether a code that was built for other bytes will do.

// SampleBits returns the bits that c spends on a sample of src, and the size of that sample:
// about size bytes, from all over src. A byte without a code counts as nothing.
func (c *Code) SampleBits(src []byte, size int) (bits, sampled int) {
	stride := max(len(src)/size, 1)
	var turn uint16
	for i := 0; i+snippet <= len(src); i += stride * snippet {
		turn += goldenRatio
		w := snippetAt(src, i, stride, turn)
		l := &c.lengths
		// The sum of 16 lengths fits a byte.
		bits += int(l[w[0]] + l[w[1]] + l[w[2]] + l[w[3]] + l[w[4]] + l[w[5]] + l[w[6]] + l[w[7]] +
			l[w[8]] + l[w[9]] + l[w[10]] + l[w[11]] + l[w[12]] + l[w[13]] + l[w[14]] + l[w[15]])
		sampled += snippet
	}
	return bits, sampled
}

// Covers reports whether each byte of src has a code. symbols is scratch.
func (c *Encoding) Covers(k *kernel.Set, src []byte, symbols *kernel.ByteSet) bool {
	if c.tree.size == len(c.lengths) {
		return true
	}
	symbols.SetNonZeroBytes(&c.lengths)
	return k.FindAbsent(src, symbols) == len(src)
}
