package kernel

import "github.com/hzip/hzip/codec/internal/lz/token"

// The format's constants, under names that the assembly can see.
const (
	farMode      = token.Far
	lastMode     = token.Last
	secondMode   = token.Second
	firstLast    = token.FirstLast
	firstSecond  = token.FirstSecond
	modeBits     = token.ModeBits
	minLength    = token.MinLength
	manyLiterals = token.ManyLiterals
	longMatch    = token.LongMatch

	// expandSlack is how far the loop may read and write past a match.
	expandSlack = 64
)

// An Expansion is the streams of an LZ block, and how far they have been used.
type Expansion struct {
	Tokens, Lengths []byte // one for each match
	Offsets         []byte // two bytes each, with room for one for each match
	Tops            []byte // the third bytes of far offsets, with room for one for each match
	Literals        []byte // with room for all that is still to be written, and Slack

	Match, Offset, Top, Literal, Written int
	Recent                               [2]int // the offsets of the modes Last and Second
}

// TakeOffset returns the offset for a token, and makes it the last.
func (x *Expansion) TakeOffset(token byte) int {
	mode := int(token % (1 << modeBits))
	if mode != lastMode {
		x.Recent[0], x.Recent[1] = x.Recent[1], x.Recent[0]
	}
	if mode < lastMode {
		x.Recent[0] = int(x.Offsets[2*x.Offset]) | int(x.Offsets[2*x.Offset+1])<<8
		x.Offset++
	}
	if mode == farMode {
		x.Recent[0] |= int(x.Tops[x.Top]) << 16
		x.Top++
	}
	return x.Recent[0]
}

// Expand carries out matches, and may write anything to the rest of dst. It stops
// before one that needs a number from elsewhere or ends near the end of dst. It
// reports false, and leaves x undefined, for an offset of 0 or before the start.
//
// This is the one loop that checks its own bounds: they depend on the data.
func (k *Set) Expand(dst []byte, x *Expansion) bool {
	require(len(x.Lengths) >= len(x.Tokens) && len(x.Offsets) >= 2*len(x.Tokens) && len(x.Tops) >= len(x.Tokens))
	require(0 <= x.Offset && x.Offset <= x.Match && 0 <= x.Top && x.Top <= x.Match && 0 <= x.Written && x.Written <= len(dst))
	require(0 <= x.Literal && len(x.Literals)-x.Literal >= len(dst)-x.Written+Slack)
	require(x.Recent[0] > 0 && x.Recent[1] > 0)
	return x.Match >= len(x.Tokens) || k.expand(dst, x)
}

func expandGo(dst []byte, x *Expansion) bool {
	for ; x.Match < len(x.Tokens); x.Match++ {
		token, stored := x.Tokens[x.Match], x.Lengths[x.Match]
		literals, length := int(token>>modeBits), int(stored)+minLength
		start := x.Written + literals
		if literals == manyLiterals || stored == longMatch || start+length+expandSlack > len(dst) {
			break
		}
		offset := x.TakeOffset(token)
		if offset == 0 || offset > start {
			return false
		}
		if literals <= 16 { // a fixed size needs no call
			*(*[16]byte)(dst[x.Written:]) = [16]byte(x.Literals[x.Literal:])
		} else {
			copy(dst[x.Written:start], x.Literals[x.Literal:])
		}
		if length <= min(offset, 16) {
			from := [16]byte(dst[start-offset:])
			*(*[16]byte)(dst[start:]) = from
		} else {
			Repeat(dst[start-offset:start+length], offset)
		}
		x.Literal, x.Written = x.Literal+literals, start+length
	}
	return true
}

// Repeat fills p with copies of its first period bytes.
func Repeat(p []byte, period int) {
	for period < len(p) {
		period += copy(p[period:], p[:period])
	}
}
