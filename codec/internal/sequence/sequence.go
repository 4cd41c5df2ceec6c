// Package sequence codes a string of bytes whose length the decoder knows: a
// whole block, or one of its planes.
//
// Long runs of one byte are listed first. What is left, the literals, follows
// in segments, each raw, one repeated byte, or Huffman coded.
package sequence

import (
	"encoding/binary"

	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
)

// A mode says how a segment is stored.
type mode int

const (
	raw mode = iota
	repeat
	newCode  // a table, then nodes
	sameCode // nodes, for the last table in the sequence

	modeBits = 2
)

// Effort says how hard the encoder looks for a small encoding.
type Effort struct {
	// Stride is how sparsely bytes are counted: 1 counts them all.
	Stride int
	// MinSample, if it is set, is the fewest bytes that the sample counts.
	MinSample int
	// Piece is the size of the smallest stretch that may get its own table.
	Piece int
	// TableCost is the number of bytes that one more table has to save, beyond
	// its own size, to be worth its time.
	TableCost int
	// MinSaving is the share of 1024 that coding must save over raw storage.
	MinSaving int
	// Drift is the share of 1024 by which the coded size may move before a code that was
	// carried over from the last block is dropped. With 0, none is carried over.
	Drift int
	// SpareCodes gives every byte a code in a long text, which spares a pass to find those that a sample has missed.
	SpareCodes bool
	// Shape trades size for speed. The zero value gives optimal codes.
	Shape huffman.Shape
	// RunStride is the distance between the places checked for a run, and
	// MinRun the length of the shortest run taken: at least 16.
	RunStride, MinRun int
}

// appendSegmentHeader starts a segment of n bytes. The last says 0 for "the rest".
func appendSegmentHeader(dst []byte, m mode, n int, last bool) []byte {
	if last {
		n = 0
	}
	return binary.AppendUvarint(dst, uint64(n)<<modeBits|uint64(m))
}

// Fill sets every byte of dst to b.
func Fill(dst []byte, b byte) {
	if b == 0 {
		clear(dst)
		return
	}
	done := min(len(dst), 16)
	for i := range done {
		dst[i] = b
	}
	kernel.Repeat(dst, done)
}
