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
//	keep.go     choosing from a sample, and when a plan is kept: levels 1 to 5 and 7
//	backoff.go  when a search rests
//	matches.go  what level 7 adds to that
//	trial.go    choosing by trial: levels 6, 8 and 9
//	long.go     long blocks and their parts
//	decode.go   a payload of any kind to plain bytes
package block

// MaxSize is the most plain bytes that a block holds, unless it is Long. That holds up to
// MaxLongSize, in parts of up to MaxSize.
const MaxSize, MaxLongSize = 128 << 10, 1 << 20

// A Kind says how a block's payload is laid out.
type Kind byte

// The kinds of block.
const (
	Raw       Kind = 1 + iota // the plain bytes
	Repeat                    // one byte
	Huffman                   // one sequence
	Planes                    // a layout and one sequence for each plane
	_                         // never used: the golden files have it as an unknown kind
	LZ                        // literals and matches, in five sequences
	Predicted                 // as Planes, with a layout of the general form
	Long                      // parts, each stored as one of the other kinds
	far                       // only as a part: as LZ, with matches in the parts before it too
	Scaled                    // numbers as small integers, which are coded as planes
	Masked                    // a bitmap, and the elements that it keeps
)

var kindNames = [...]string{Raw: "raw", Repeat: "repeat", Huffman: "huffman", Planes: "planes", LZ: "lz", Predicted: "predicted", Long: "long", Scaled: "scaled", Masked: "masked"}

// Known reports whether this version can decode the kind.
func (k Kind) Known() bool { return int(k) < len(kindNames) && kindNames[k] != "" }

// MaxSize returns the most plain bytes that a block of this kind holds.
func (k Kind) MaxSize() int {
	if k == Long {
		return MaxLongSize
	}
	return MaxSize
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
