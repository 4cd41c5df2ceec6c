// Package block chooses how to store one block of plain bytes, and restores it.
// It knows nothing of headers, positions or checksums.
package block

// MaxSize is the most plain bytes that a block holds.
const MaxSize = 128 << 10

// A Kind says how a block's payload is laid out.
type Kind byte

// The kinds of block.
const (
	Raw     Kind = 1 + iota // the plain bytes
	Repeat                  // one byte
	Huffman                 // one sequence
	Planes                  // a layout and one sequence for each plane
)

// Known reports whether this version can decode the kind.
func (k Kind) Known() bool { return k >= Raw && k <= Planes }

// String names a known kind.
func (k Kind) String() string {
	return [...]string{Raw: "raw", Repeat: "repeat", Huffman: "huffman", Planes: "planes"}[k]
}
