// Package lz codes a block as literals and matches, which are copies of earlier
// bytes. They are sorted into streams of like bytes, and each of those is a
// sequence, so it is decoded at the Huffman coder's speed. Here a block is called
// a part, since it may become one of a long block, and copy from the parts before it.
//
//	token/      the constants of the format
//	streams.go  the streams, and their stored form
//	decode.go   streams to bytes
//	encode.go   the choice between parses, which are kernels
//	reach.go    whether matches in earlier parts are worth a long block
//	prices.go   what a literal or a match would cost
package lz

import (
	"github.com/hzip/hzip/codec/internal/kernel"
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
