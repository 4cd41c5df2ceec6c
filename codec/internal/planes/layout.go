// Package planes codes numeric data. It treats a block as fixed-size records
// and codes byte 0 of every record as one sequence, byte 1 as the next, and so
// on: exponents and high bytes then compress, and noise is stored as it is.
package planes

import (
	"errors"
	"math/bits"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// MaxWidth is the size of the largest record.
const MaxWidth = 64

// A Transform changes each element of a record before the planes are made.
type Transform uint8

// The transforms.
const (
	Plain  Transform = iota
	Rotate           // left by one bit, so that a float's exponent fills a byte
	Delta            // less the same element of the record before, in zigzag form
)

// A Layout describes the records of a block.
type Layout struct {
	Width     int // of a record, in bytes
	Head      int // bytes before the first record, stored as they are
	Transform Transform
	Element   kernel.Element
}

const (
	layoutSize    = 3
	sizeShift     = 2
	bigEndianFlag = 1 << 4
)

var (
	errLayout  = errors.New("invalid plane layout")
	errUnknown = errors.New("unknown plane transform: damage, or a newer hzip is needed")
	errSize    = errors.New("planes do not fill their block")
)

func (l Layout) appendTo(dst []byte) []byte {
	flags := byte(l.Transform) | byte(bits.TrailingZeros(uint(l.Element.Size)))<<sizeShift
	if l.Element.BigEndian {
		flags |= bigEndianFlag
	}
	return append(dst, byte(l.Width), byte(l.Head), flags)
}

// parseLayout reads the layout of a block of n plain bytes.
func parseLayout(src []byte, n int) (Layout, error) {
	if len(src) < layoutSize {
		return Layout{}, errLayout
	}
	flags := src[2]
	l := Layout{
		Width:     int(src[0]),
		Head:      int(src[1]),
		Transform: Transform(flags % (1 << sizeShift)),
		Element:   kernel.Element{Size: 1 << (flags >> sizeShift & 3), BigEndian: flags&bigEndianFlag != 0},
	}
	switch {
	case l.Transform > Delta || flags >= 2*bigEndianFlag:
		return l, errUnknown
	case l.Width < 2 || l.Width > MaxWidth || l.Width%l.Element.Size != 0 || l.Head+l.Width > n,
		l.Transform == Plain && l.Element.Size != 1,
		l.Transform == Delta && l.Head < l.Width,
		l.Element.BigEndian && l.Element.Size == 1:
		return l, errLayout
	}
	return l, nil
}

// records returns the number of whole records in a block of n bytes.
func (l Layout) records(n int) int { return (n - l.Head) / l.Width }

// batch is the number of records that are transformed and transposed at once,
// few enough to stay in the first cache between the two.
func (l Layout) batch() int { return batchSize / l.Width &^ (kernel.Chunk - 1) }

const batchSize = 8 << 10

// A stack is the memory for the planes of one block.
type stack struct {
	planes [MaxWidth][]byte
	memory []byte
}

// cut returns width planes of n bytes.
func (s *stack) cut(width, n int) [][]byte {
	// The extra chunk keeps the planes from sharing cache sets.
	stride := kernel.Padded(n) + kernel.Chunk
	if len(s.memory) < width*stride {
		s.memory = make([]byte, width*stride)
	}
	for j := range width {
		s.planes[j] = s.memory[j*stride:][:n]
	}
	return s.planes[:width]
}
