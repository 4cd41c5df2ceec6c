// Package block chooses how to store one block of plain bytes, and restores it.
// It works out the checksum of the plain bytes, but knows nothing of headers or positions.
//
//	batch.go    a batch of blocks, which share what the encoder finds
//	levels.go   what each level tries
//	encode.go   the course of one block
//	plan.go     how to code a block: a mask, a scale and a layout
//	search.go   the search for a plan
//	estimate.go what a plan would give
//	code.go     a plan to a payload
//	parts.go    what a mask and a scale make of a block, for both
//	best.go     the smallest payload so far
//	keep.go     choosing from a sample, and when a plan is kept: all levels but 6 and 9
//	backoff.go  when a search rests
//	matches.go  what levels 7 and 8 add to that
//	trial.go    choosing by trial: levels 6 and 9
//	long.go     long and huge blocks, and their parts
//	decode.go   a payload of any kind to plain bytes
package block

import "github.com/hzip/hzip/codec/internal/kind"

// MaxSize is the most plain bytes that a block holds, unless it has parts. Each of those holds up to
// MaxSize, and all of them up to MaxLongSize in a Long block, and up to MaxHugeSize in a Huge one.
const MaxSize, MaxLongSize, MaxHugeSize = 128 << 10, 1 << 20, 4 << 20

// A Kind says how a block's payload is laid out.
type Kind byte

// The kinds of block, which package kind describes.
const (
	Raw       Kind = kind.Raw
	Repeat    Kind = kind.Repeat
	Huffman   Kind = kind.Huffman
	Planes    Kind = kind.Planes
	LZ        Kind = kind.LZ
	Predicted Kind = kind.Predicted
	Long      Kind = kind.Long
	far       Kind = kind.Far
	Scaled    Kind = kind.Scaled
	Masked    Kind = kind.Masked
	Huge      Kind = kind.Huge
)

var kindNames = [...]string{
	Raw: "raw", Repeat: "repeat", Huffman: "huffman", Planes: "planes", LZ: "lz", Predicted: "predicted",
	Long: "long", Scaled: "scaled", Masked: "masked", Huge: "huge",
}

// Known reports whether this version can decode the kind.
func (k Kind) Known() bool { return int(k) < len(kindNames) && kindNames[k] != "" }

// HasParts is true for the kinds whose payload is a series of parts.
func (k Kind) HasParts() bool { return k == Long || k == Huge }

// Allows reports whether a block of this kind may have those sizes.
func (k Kind) Allows(plain, stored int) bool {
	switch {
	case stored > plain:
		return false
	case k == Huge: // a few bytes must not make a reader find room for 4 MiB
		return plain > MaxLongSize && plain <= MaxHugeSize && stored >= plain/MaxSize*minPartSize
	case k == Long:
		return plain <= MaxLongSize
	}
	return plain <= MaxSize
}

// Fits is a quick test of a block header: it reports whether a payload of that size could be of this kind.
func (k Kind) Fits(plain, stored int) bool {
	switch k {
	case Raw:
		return stored == plain
	case Repeat:
		return stored == 1
	}
	return true
}

// String names a known kind.
func (k Kind) String() string { return kindNames[k] }
