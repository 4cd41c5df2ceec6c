package block

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// An Encoder holds the working memory for encoding.
type Encoder struct {
	sequences *sequence.Encoder
	planes    *planes.Encoder
	rival     []byte
}

// NewEncoder returns an encoder that uses the given kernels.
func NewEncoder(k *kernel.Set) *Encoder {
	sequences := sequence.NewEncoder(k)
	return &Encoder{sequences: sequences, planes: planes.NewEncoder(k, sequences)}
}

// Encode appends a payload for 1 to MaxSize bytes, never longer than they are.
func (e *Encoder) Encode(dst, src []byte, level int) ([]byte, Kind) {
	if bytes.Equal(src[1:], src[:len(src)-1]) {
		return append(dst, src[0]), Repeat
	}
	start, effort, kind := len(dst), &levels[level], Huffman
	if layout, ok := e.planes.Probe(src, &effort.planes); ok {
		dst, kind = e.planes.Encode(dst, src, layout, &effort.sequence), Planes
	} else {
		dst = e.sequences.Encode(dst, src, &effort.sequence)
	}
	if kind == Planes && effort.compare {
		if e.rival = e.sequences.Encode(e.rival[:0], src, &effort.sequence); len(e.rival) <= len(dst)-start {
			dst, kind = append(dst[:start], e.rival...), Huffman
		}
	}
	if len(dst)-start >= len(src) {
		return append(dst[:start], src...), Raw
	}
	return dst, kind
}
