package planes

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// An Encoder holds the working memory for probing and encoding.
type Encoder struct {
	kernels   *kernel.Set
	sequences *sequence.Encoder
	stack     stack
	batch     [batchSize]byte
	sample    [lagSample + MaxWidth]byte
	counts    huffman.Counts
}

// NewEncoder returns an encoder that codes its planes with sequences.
func NewEncoder(k *kernel.Set, sequences *sequence.Encoder) *Encoder {
	return &Encoder{kernels: k, sequences: sequences}
}

// Encode appends the layout, the bytes outside whole records, and the planes.
func (e *Encoder) Encode(dst, src []byte, l Layout, effort *sequence.Effort) []byte {
	n := l.records(len(src))
	dst = l.appendTo(dst)
	dst = append(dst, src[:l.Head]...)
	dst = append(dst, src[l.Head+n*l.Width:]...)

	planes := e.stack.cut(l.Width, n)
	for at := 0; at < n; at += l.batch() {
		e.split(planes, at, src, l, at, min(l.batch(), n-at))
	}
	for _, plane := range planes {
		dst = e.sequences.Encode(dst, plane, effort)
	}
	return dst
}

// split transforms count records of src, from record first on, into the planes
// at position at.
func (e *Encoder) split(planes [][]byte, at int, src []byte, l Layout, first, count int) {
	start, size := l.Head+first*l.Width, count*l.Width
	records := e.batch[:size]
	switch l.Transform {
	case Plain:
		records = src[start : start+size]
	case Rotate:
		e.kernels.Rotate(records, src[start:start+size], l.Element, 1)
	case Delta:
		e.kernels.Delta(records, src[start-l.Width:start+size], l.Element, l.Width)
	}
	e.kernels.Split(planes, at, records)
}
