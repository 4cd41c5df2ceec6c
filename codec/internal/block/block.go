// Package block chooses how to store one block of plain bytes, and restores it.
// It works out the checksum of the plain bytes, but knows nothing of headers or positions.
//
// Every level takes a block through the same steps, in encode.go:
//
//  1. If the plan of the block before suits it, the coder codes it by that plan.
//  2. The memory says which of the level's searches are due. For the first block of a batch, and at levels
//     6 and 9, those are all. If the plan has given about the same sizes as before, none is due, except one
//     that came close last time. Otherwise all are, except those that have failed on a block of about this size.
//     A search for records that has failed once gets a second try, since a file's header may have foiled it.
//  3. The finder runs those searches. It returns candidates: plans, each with an estimate from a sample.
//  4. The coder codes the candidates, from the lowest estimate up, while they are within the level's reach
//     of the smallest payload so far. That payload is stored, and the memory keeps its plan.
//
// A level is a row of the table in levels.go. From level 5 up, each has the searches of the default and a
// longer reach, so it loses to a lower level only by the error of an estimate.
//
// The finder, the memory and the coder have a file each, and do not know each other. They share plan.go.
// source.go takes the block apart for the finder and the coder. batch.go and long.go make blocks of the payloads.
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
