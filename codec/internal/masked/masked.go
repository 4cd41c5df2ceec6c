// Package masked leaves out the elements that say nothing new: those that equal a fill value, or
// the element before. A bitmap tells which are kept. Huffman coding would spend at least a bit on
// each byte of the others, and they would spoil the prediction of their neighbours.
//
// The bitmap and the kept elements are inner payloads. Coding those is up to the caller.
//
//	stored.go  the header of a payload
//	parts.go   a block to its bitmap and its kept elements
//	decode.go  and back
//	find.go    the search for a mask
//	fractions.go  how much a mask must leave out
package masked

import "github.com/hzip/hzip/codec/internal/kernel"

// A Mask says which elements of a block are left out. The zero value stands for no mask.
type Mask struct {
	// With Repeats, the encoder ignores Fill and takes the block's first element.
	kernel.Masking
	Head int // bytes before the first element
}

// Exists is false for the zero value.
func (m Mask) Exists() bool { return m.Size > 0 }

// After returns the same mask for the block that follows one of n bytes.
func (m Mask) After(n int) Mask {
	if m.Exists() {
		m.Head = (m.Head + m.Size - n%m.Size) % m.Size
	}
	return m
}

// count returns how many whole elements a block of n bytes has.
func (m Mask) count(n int) int { return max(n-m.Head, 0) / m.Size }

// elements returns the whole elements of a block.
func (m Mask) elements(block []byte) []byte { return block[m.Head:][:m.count(len(block))*m.Size] }

// fillAt returns the element of that size at the start of src, as a Fill.
func fillAt(src []byte, size int) (fill uint64) {
	for i, b := range src[:size] {
		fill |= uint64(b) << (8 * i)
	}
	return fill
}

// resized returns n bytes with kernel.Slack to spare, in the same memory if it can.
func resized(buffer []byte, n int) []byte {
	if cap(buffer) < n+kernel.Slack {
		buffer = kernel.Aligned(max(n+kernel.Slack, 2*cap(buffer)))
	}
	return buffer[:n]
}
