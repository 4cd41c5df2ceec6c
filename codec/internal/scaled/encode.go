package scaled

import (
	"math/bits"
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// Effort says how hard the encoder works.
type Effort struct {
	// StepSample is how many floats are sorted to find a step, if a small sample shows none. With 0, no more are.
	StepSample int
	// Search looks for the layout of the integers, and Sequence codes them.
	Search   planes.Effort
	Sequence sequence.Effort
	// Trials are searches that all run for each block, since any one sample may mislead. Without
	// them, a block takes the layout of the one before for as long as that serves.
	Trials []planes.Effort
}

// An Encoder holds the working memory for finding scales and for encoding.
type Encoder struct {
	kernels   *kernel.Set
	sequences *sequence.Encoder
	planes    *planes.Encoder // made at the first use
	finder

	scaler                       kernel.Scaler
	integers                     []int64
	corrections, stored, misfits []byte
	last                         innerLayout
}

// NewEncoder returns an encoder that codes its parts with sequences.
func NewEncoder(k *kernel.Set, sequences *sequence.Encoder) *Encoder {
	return &Encoder{kernels: k, sequences: sequences}
}

// Forget makes the next payload independent of the ones before.
func (e *Encoder) Forget() { e.last = innerLayout{} }

// Encode appends the payload for src, which has at least one number. It reports false if that
// would be no use: if no number fits, or the integers are wider than the numbers.
func (e *Encoder) Encode(dst, src []byte, s *Scale, effort *Effort) ([]byte, bool) {
	n := s.count(len(src))
	numbers := src[s.Head:][:n*s.Size]
	least, most := e.toIntegers(numbers, s)
	if least > most {
		return dst, false
	}
	h := header{Format: s.Format, width: widthFor(uint64(most - least)), base: least, floats: s.Floats, step: s.Step}
	if h.width > s.Size {
		return dst, false
	}
	if !s.IsFloat {
		h.base = int64(s.First + uint64(least)*s.Step)
	}
	e.takeMisfits(numbers, s.Size, least)
	e.stored = resized(e.stored, n*h.width)
	e.kernels.Narrow(e.stored[:cap(e.stored)], e.integers, least, h.width, &e.scaler)

	dst = h.appendTo(dst)
	dst = append(dst, src[:s.Head]...)
	dst = append(dst, src[s.Head+len(numbers):]...)
	dst = e.sequences.Encode(dst, e.corrections, &effort.Sequence)
	if e.planes == nil {
		e.planes = planes.NewEncoder(e.kernels, e.sequences)
	}
	dst = e.appendIntegers(dst, h.width, s.Columns, effort)
	return e.appendMisfits(dst, s.Size, effort), true
}

// toIntegers fills e.integers and e.corrections, and returns the range of those that fit.
func (e *Encoder) toIntegers(numbers []byte, s *Scale) (least, most int64) {
	n := len(numbers) / s.Size
	e.integers = slices.Grow(e.integers[:0], n)[:n]
	e.corrections = resized(e.corrections, n)
	if !s.IsFloat {
		return divideAll(e.integers, e.corrections, numbers, s)
	}
	e.scaler.Set(s.Element, s.Floats)
	return e.kernels.Quantize(e.integers, e.corrections, numbers, &e.scaler, s.Low, s.High)
}

// widthFor returns the smallest size of element that holds span.
func widthFor(span uint64) int {
	if width := (bits.Len64(span|1) + 7) / 8; width <= 4 {
		return width
	}
	return 8
}

// takeMisfits gathers them in e.misfits. Each gets the integer before it, which costs least.
func (e *Encoder) takeMisfits(numbers []byte, size int, least int64) {
	e.misfits = e.misfits[:0]
	for start, end := range misfitRuns(e.corrections) {
		e.misfits = append(e.misfits, numbers[start*size:end*size]...)
		before := least
		if start > 0 {
			before = e.integers[start-1]
		}
		for i := start; i < end; i++ {
			e.integers[i] = before
		}
	}
}
