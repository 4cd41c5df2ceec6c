package scaled

import (
	"bytes"
	"errors"
	"iter"
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/kind"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

var errInner = errors.New("invalid integers or misfits of scaled numbers")

// A Decoder holds the working memory for decoding.
type Decoder struct {
	kernels             *kernel.Set
	sequences           *sequence.Decoder
	planes              *planes.Decoder
	scaler              kernel.Scaler
	corrections, stored []byte
}

// NewDecoder returns a decoder that decodes its parts with sequences and planes.
func NewDecoder(k *kernel.Set, sequences *sequence.Decoder, planes *planes.Decoder) *Decoder {
	return &Decoder{kernels: k, sequences: sequences, planes: planes}
}

// resized returns n bytes with kernel.Slack to spare, in the same memory if it can.
func resized(buffer []byte, n int) []byte { return slices.Grow(buffer[:0], n+kernel.Slack)[:n] }

// Decode fills dst from the payload at the start of src, and returns what follows that.
// src must have kernel.Slack bytes of spare capacity.
func (d *Decoder) Decode(dst, src []byte) (rest []byte, err error) {
	h, src, err := parseHeader(src, len(dst))
	if err != nil {
		return nil, err
	}
	n := h.count(len(dst))
	numbers := dst[h.Head:][:n*h.Size]
	if len(src) < len(dst)-len(numbers) {
		return nil, errHeader
	}
	src = src[copy(dst[:h.Head], src):]
	src = src[copy(dst[h.Head+len(numbers):], src):]

	d.corrections = resized(d.corrections, n)
	if src, err = d.sequences.Decode(d.corrections, src); err != nil {
		return nil, err
	}
	if src, err = d.decodeInner(n*h.width, src); err != nil {
		return nil, err
	}
	stored := d.stored[:cap(d.stored)]
	if h.IsFloat {
		d.scaler.Set(h.Element, h.floats)
		d.kernels.Dequantize(numbers, stored, d.corrections, h.base, h.width, &d.scaler)
	} else {
		d.kernels.Multiply(numbers, stored, d.corrections, h.Element, h.base, int64(h.step), h.width, &d.scaler)
	}
	return d.decodeMisfits(numbers, h.Size, src)
}

// decodeInner puts n bytes in d.stored.
func (d *Decoder) decodeInner(n int, src []byte) (rest []byte, err error) {
	d.stored = resized(d.stored, n)
	switch {
	case len(src) == 0:
	case src[0] == kind.Huffman:
		return d.sequences.Decode(d.stored, src[1:])
	case src[0] == kind.Planes:
		return d.planes.Decode(d.stored, src[1:], planes.Simple)
	case src[0] == kind.Predicted:
		return d.planes.Decode(d.stored, src[1:], planes.General)
	}
	return nil, errInner
}

func (d *Decoder) decodeMisfits(numbers []byte, size int, src []byte) (rest []byte, err error) {
	count := bytes.Count(d.corrections, []byte{kernel.Misfit})
	if count == 0 {
		return src, nil
	}
	if src, err = d.decodeInner(count*size, src); err != nil {
		return nil, err
	}
	misfits := d.stored
	for start, end := range misfitRuns(d.corrections) {
		misfits = misfits[copy(numbers[start*size:end*size], misfits):]
	}
	return src, nil
}

// misfitRuns yields the start and the end of each run of misfits.
func misfitRuns(corrections []byte) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for end := 0; ; {
			skipped := bytes.IndexByte(corrections[end:], kernel.Misfit)
			if skipped < 0 {
				return
			}
			start := end + skipped
			for end = start + 1; end < len(corrections) && corrections[end] == kernel.Misfit; {
				end++
			}
			if !yield(start, end) {
				return
			}
		}
	}
}
