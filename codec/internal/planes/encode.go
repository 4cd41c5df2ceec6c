package planes

import (
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// An Encoder holds the working memory for probing and encoding.
type Encoder struct {
	kernels    *kernel.Set
	sequences  *sequence.Encoder
	stack      stack
	slab, rows []byte
	rules      rules
	probing
}

// NewEncoder returns an encoder that codes its planes with sequences.
func NewEncoder(k *kernel.Set, sequences *sequence.Encoder) *Encoder {
	return &Encoder{kernels: k, sequences: sequences, slab: kernel.Aligned(slabRoom), rows: kernel.Aligned(slabRoom), rules: tunedRules()}
}

// Encode appends the header and the planes. A caller that carries codes from block to block takes those steps itself.
func (e *Encoder) Encode(dst, src []byte, l Layout, effort *sequence.Effort) []byte {
	dst = l.AppendHeader(dst, src)
	for _, plane := range e.Split(src, l) {
		dst = e.sequences.Encode(dst, plane, effort)
	}
	return dst
}

// AppendHeader appends the layout in its form, and the bytes of src outside whole records.
func (l Layout) AppendHeader(dst, src []byte) []byte {
	dst = l.appendTo(dst)
	dst = append(dst, src[:l.Head]...)
	return append(dst, src[l.Head+l.records(len(src))*l.Width:]...)
}

// Split returns the planes of src. They last until the next search or Split.
func (e *Encoder) Split(src []byte, l Layout) [][]byte {
	n := l.records(len(src))
	planes := e.stack.cut(l.Width, n)
	for at := 0; at < n; at += l.slab() {
		e.split(planes, at, src, &l, at, min(l.slab(), n-at))
	}
	return planes
}

// split transforms count records of src, from record first on, into the planes
// at position at.
func (e *Encoder) split(planes [][]byte, at int, src []byte, l *Layout, first, count int) {
	start, size := l.Head+first*l.Width, count*l.Width
	records := src[start-l.History():]
	if l.Row > 0 {
		records = e.lessRows(src, l, start-l.History(), start+size)
	}
	switch {
	case l.predicts() && l.Width == 1:
		e.kernels.Predict(planes[0][at:cap(planes[0])], records, size, l.Prediction)
	case l.predicts():
		e.kernels.Predict(e.slab, records, size, l.Prediction)
		e.kernels.Split(planes, at, e.slab, count)
	case l.Rotate:
		e.kernels.SplitRotated(planes, at, records, count, l.Element, e.slab)
	default:
		e.kernels.Split(planes, at, records, count)
	}
}

// lessRows returns src[start:end] less the records above, where there are any.
func (e *Encoder) lessRows(src []byte, l *Layout, start, end int) []byte {
	row := l.Row * l.Width
	from := start + copy(e.rows, src[start:max(min(l.Head+row, end), start)])
	if from < end {
		e.kernels.Combine(e.rows[from-start:end-start], src[from:], src[from-row:], l.Element, true)
	}
	return e.rows
}
