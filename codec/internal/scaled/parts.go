package scaled

import (
	"math/bits"
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// Parts are what a scale makes of a block. The zero value is ready for Split.
type Parts struct {
	// Header has the scale, and the bytes outside whole numbers.
	Header                         []byte
	Corrections, Integers, Misfits []byte
	Width                          int // of one of the integers, which are little-endian

	scaler   kernel.Scaler
	integers []int64
}

// Split takes apart src, which has at least one number. It reports false if that
// would be no use: if no number fits, or the integers are wider than the numbers.
func (p *Parts) Split(k *kernel.Set, src []byte, s *Scale) bool {
	n := s.count(len(src))
	numbers := src[s.Head:][:n*s.Size]
	least, most := p.toIntegers(k, numbers, s)
	p.Width = widthFor(uint64(most - least))
	if least > most || p.Width > s.Size {
		return false
	}
	p.takeMisfits(numbers, s.Size, least)
	p.Integers = resized(p.Integers, n*p.Width)
	k.Narrow(p.Integers[:cap(p.Integers)], p.integers, least, p.Width, &p.scaler)

	h := header{Format: s.Format, width: p.Width, base: least, floats: s.Floats, step: s.Step}
	if !s.IsFloat {
		h.base = int64(s.First + uint64(least)*s.Step)
	}
	p.Header = h.appendTo(p.Header[:0])
	p.Header = append(p.Header, src[:s.Head]...)
	p.Header = append(p.Header, src[s.Head+len(numbers):]...)
	return true
}

// toIntegers fills p.integers and p.Corrections, and returns the range of those that fit.
func (p *Parts) toIntegers(k *kernel.Set, numbers []byte, s *Scale) (least, most int64) {
	n := len(numbers) / s.Size
	p.integers = slices.Grow(p.integers[:0], n)[:n]
	p.Corrections = resized(p.Corrections, n)
	if !s.IsFloat {
		return divideAll(p.integers, p.Corrections, numbers, s)
	}
	p.scaler.Set(s.Element, s.Floats)
	return k.Quantize(p.integers, p.Corrections, numbers, &p.scaler, s.Low, s.High)
}

// widthFor returns the smallest size of element that holds span.
func widthFor(span uint64) int {
	if width := (bits.Len64(span|1) + 7) / 8; width <= 4 {
		return width
	}
	return 8
}

// takeMisfits gathers the misfits in p.Misfits. A misfit's unused integer is set to the integer before it, which costs the fewest bits.
func (p *Parts) takeMisfits(numbers []byte, size int, least int64) {
	p.Misfits = p.Misfits[:0]
	for start, end := range misfitRuns(p.Corrections) {
		p.Misfits = append(p.Misfits, numbers[start*size:end*size]...)
		before := least
		if start > 0 {
			before = p.integers[start-1]
		}
		for i := start; i < end; i++ {
			p.integers[i] = before
		}
	}
}
