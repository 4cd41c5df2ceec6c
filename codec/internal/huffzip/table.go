// Package huffzip reads the files of the Mac application HuffZip, which shares
// the .hzip suffix. They have no magic number, size or checksum, so everything
// that can be checked is. docs/format.md gives the layout.
package huffzip

import (
	"encoding/binary"
	"errors"
)

const (
	entrySize = 6
	maxLength = 32
	// fastBits is the length of the longest code that one lookup decodes.
	fastBits = 11
)

// The ways in which ParseTable fails.
var (
	ErrShort   = errors.New("more bytes needed")
	ErrInvalid = errors.New("not a HuffZip table")
)

// A step is a position in the code's tree: an inner node's index, or a leaf.
type step uint16

const leaf step = 1 << 15 // beside the symbol

// A Table is the start of a file: a complete prefix code.
type Table struct {
	// Size is the number of bytes before the codes.
	Size int

	lastBits uint // used in the file's last byte
	children [][2]step
	fast     [1 << fastBits]shortcut
}

// A shortcut is where some bits lead from the root, and how many they are.
type shortcut struct {
	to   step
	bits uint8
}

// ParseTable reads the table at the start of src. It returns ErrShort only if
// more bytes could make src a table.
func ParseTable(src []byte) (*Table, error) {
	if len(src) > 0 && src[0] > 7 {
		return nil, ErrInvalid
	}
	at, previous := 1, -1
	var space uint64 // taken by the codes, out of 2^maxLength
	for ; at < len(src) && (src[at] != 0 || at == 1); at += entrySize {
		if len(src) < at+entrySize {
			return nil, ErrShort
		}
		symbol := int(src[at])
		length := src[at+1]
		code := binary.LittleEndian.Uint32(src[at+2:])
		if symbol <= previous || length < 1 || length > maxLength || uint64(code)>>length != 0 {
			return nil, ErrInvalid
		}
		previous, space = symbol, space+1<<(maxLength-length)
	}
	if at >= len(src) {
		return nil, ErrShort
	}
	if space != 1<<maxLength {
		return nil, ErrInvalid
	}

	t := &Table{Size: at + 1, lastBits: uint(src[0]), children: make([][2]step, 1)}
	for entries := src[1:at]; len(entries) > 0; entries = entries[entrySize:] {
		if !t.insert(entries[0], int(entries[1]), binary.LittleEndian.Uint32(entries[2:])) {
			return nil, ErrInvalid
		}
	}
	for bits := range t.fast {
		s := &t.fast[bits]
		for ; s.to < leaf && s.bits < fastBits; s.bits++ {
			s.to = t.children[s.to][bits>>s.bits&1]
		}
	}
	return t, nil
}

// insert adds a code, unless it and another are prefixes of each other.
func (t *Table) insert(symbol byte, length int, code uint32) bool {
	var at step
	for ; length > 1; length, code = length-1, code>>1 {
		if t.children[at][code&1] == 0 {
			t.children[at][code&1] = step(len(t.children))
			t.children = append(t.children, [2]step{})
		}
		at = t.children[at][code&1]
		if at >= leaf {
			return false
		}
	}
	free := t.children[at][code] == 0
	t.children[at][code] = leaf | step(symbol)
	return free
}
