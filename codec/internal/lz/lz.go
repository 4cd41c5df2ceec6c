// Package lz codes a block as literals and matches, which are copies of earlier
// bytes. They are sorted into streams of like bytes, and each of those is a
// sequence, so it is decoded at the Huffman coder's speed. Here a block is called
// a part, since it may become one of a long block, and copy from the parts before it.
//
//	token/      the constants of the format
//	streams.go  the streams, and their stored form
//	decode.go   streams to bytes
//	encode.go   the choice between parses, of which the first two are kernels
//	reach.go    whether matches in earlier parts are worth a long block
//	prices.go   what a literal or a match would cost
//	history.go  the earlier places that begin alike
//	priced.go   an optimal parse, by those prices
package lz

import (
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz/token"
)

// A Scope is where the matches of a part may start, and so which of two ways it is stored in.
type Scope int

// The scopes.
const (
	Alone    Scope = iota // its matches stay inside it, so it can be a block of its own
	Reaching              // they may start in earlier parts, so an offset may need a third byte
)

// A match is some literals, and a copy.
type match = kernel.Match

// recent is the offsets that the modes Last and Second stand for.
type recent [2]uint32

var firstRecent = recent{token.FirstLast, token.FirstSecond}

// use returns the mode that gives an offset, and what is recent after it.
func (r recent) use(offset uint32) (mode uint32, after recent) {
	switch offset {
	case r[0]:
		return token.Last, r
	case r[1]:
		return token.Second, recent{offset, r[0]}
	}
	return min(offset>>16, token.Far), recent{offset, r[0]}
}
