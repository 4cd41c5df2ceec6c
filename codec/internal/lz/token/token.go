// Package token has the constants of the LZ format, which docs/format.md specifies. They
// stand apart from package lz only so that package kernel can use them too.
//
// A match is stored as a token, a length and perhaps an offset. The token is the count of
// literals before the copy, shifted left by ModeBits, plus a mode.
package token

// The modes say where a match's offset comes from.
const (
	Near   = iota // the next stored offset
	Far           // the next stored offset, plus 65,536 times a top byte
	Last          // the offset of the match before
	Second        // the offset that Last had before its last change
)

// FirstLast and FirstSecond are the offsets of those two modes at the start of a part.
const FirstLast, FirstSecond = 1, 4

const (
	// ModeBits is the number of low bits that hold the mode.
	ModeBits = 2
	// MinLength is the length that a stored 0 stands for.
	MinLength = 2
	// ManyLiterals is the largest count in a token. The next extra number is added to it.
	ManyLiterals = 1<<(8-ModeBits) - 1
	// LongMatch is the largest stored length. The next extra number is added to it.
	LongMatch = 255
)
