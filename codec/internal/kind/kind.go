// Package kind numbers the kinds of block. Payloads that nest another use the same numbers.
package kind

// The kinds. A number that has been released never changes.
const (
	Raw       = 1 + iota // the plain bytes
	Repeat               // one byte
	Huffman              // one sequence
	Planes               // a layout and one sequence for each plane
	_                    // never used: the golden files have it as an unknown kind
	LZ                   // literals and matches, in five sequences
	Predicted            // as Planes, with a layout of the general form
	Long                 // parts, each stored as one of the other kinds
	Far                  // only as a part: as LZ, with matches in the parts before it too
	Scaled               // numbers as small integers, which are coded as planes
	Masked               // a bitmap, and the elements that it keeps
	Huge                 // as Long, with more plain bytes
)
