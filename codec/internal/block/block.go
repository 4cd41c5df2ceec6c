// Package block chooses how to store one block of plain bytes, and restores it.
// It knows nothing of headers, positions or checksums.
package block

// MaxSize is the most plain bytes that a block holds.
const MaxSize = 128 << 10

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
)

var kindNames = [...]string{Raw: "raw", Repeat: "repeat", Huffman: "huffman", Planes: "planes", LZ: "lz", Predicted: "predicted"}

// Known reports whether this version can decode the kind.
func (k Kind) Known() bool { return int(k) < len(kindNames) && kindNames[k] != "" }

// String names a known kind.
func (k Kind) String() string { return kindNames[k] }
