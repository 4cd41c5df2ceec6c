package block

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// An Encoder holds the working memory for encoding.
type Encoder struct {
	kernels     *kernel.Set
	checksummer kernel.Checksummer
	sequences   *sequence.Encoder
	planes      *planes.Encoder
	lz          *lz.Encoder

	// The block in hand: the best payload so far is out[start:].
	out   []byte
	start int
	kind  Kind
	size  int
	rival []byte
}

// NewEncoder returns an encoder that uses the given kernels.
func NewEncoder(k *kernel.Set) *Encoder {
	sequences := sequence.NewEncoder(k)
	return &Encoder{kernels: k, sequences: sequences, planes: planes.NewEncoder(k, sequences), lz: lz.NewEncoder(k, sequences)}
}

// Checksum returns that of a block's plain bytes.
func (e *Encoder) Checksum(plain []byte) uint32 { return e.kernels.Checksum(plain, &e.checksummer) }

// Encode appends a payload for 1 to MaxSize bytes, never longer than they are.
func (e *Encoder) Encode(dst, src []byte, level int) ([]byte, Kind) {
	if bytes.Equal(src[1:], src[:len(src)-1]) {
		return append(dst, src[0]), Repeat
	}
	e.out, e.start, e.kind, e.size = dst, len(dst), Raw, len(src)
	effort := &levels[level]
	if effort.compare {
		e.tryAll(src, effort)
	} else if !e.tryPlanes(src, effort) {
		e.tryHuffman(src, effort)
	}
	if dst, e.out = e.out, nil; e.kind == Raw {
		dst = append(dst[:e.start], src...)
	}
	return dst, e.kind
}

func (e *Encoder) tryHuffman(src []byte, effort *effort) {
	e.keep(Huffman, e.sequences.Encode(e.room(), src, &effort.sequence))
}

// tryPlanes reports whether it has found records.
func (e *Encoder) tryPlanes(src []byte, effort *effort) bool {
	guess, found := e.planes.Probe(src, &effort.planes, e.size)
	if found {
		kind := Planes
		if guess.Form() == planes.General {
			kind = Predicted
		}
		coding := &effort.sequence
		if guess.Deltas == 0 && guess.Width <= 4 {
			coding = &effort.floats
		}
		e.keep(kind, e.planes.Encode(e.room(), src, guess.Layout, coding))
	}
	return found
}

// tryAll codes src in each way that could come close to the best, the quick ones first.
func (e *Encoder) tryAll(src []byte, effort *effort) {
	flat, greedy := e.sequences.Estimate(src), len(src)
	if effort.lz.Parse != lz.None && e.lz.Probe(src, flat) {
		payload := e.lz.Encode(e.room(), &effort.lz)
		greedy = len(payload) - e.start
		e.keep(LZ, payload)
	}
	promising := e.size > flat-flat/4
	if !promising { // it repeats itself, so it is probably text
		_, promising = e.planes.Probe(src, &quickSearch, e.size+e.size/4)
	}
	if promising {
		e.tryPlanes(src, effort)
	}
	if e.kind == Raw || e.size > flat-flat/4 {
		e.tryHuffman(src, effort)
	}
	// A better parse gains up to a quarter, but next to nothing without repeats.
	if effort.lz.Parse > lz.Greedy && greedy < len(src) && greedy < e.size+e.size/3 {
		e.lz.Improve(&effort.lz, func(payload []byte) { e.keep(LZ, append(e.room(), payload...)) })
	}
}

// room is where to append a payload: in its final place, unless one is there.
func (e *Encoder) room() []byte {
	if e.kind == Raw {
		return e.out[:e.start]
	}
	return e.rival[:0]
}

// keep takes what was appended to room, if that is the smallest payload yet.
func (e *Encoder) keep(kind Kind, appended []byte) {
	if e.kind == Raw {
		if e.out = appended; len(appended)-e.start < e.size {
			e.kind, e.size = kind, len(appended)-e.start
		}
	} else if e.rival = appended; len(appended) < e.size {
		e.out, e.kind, e.size = append(e.out[:e.start], appended...), kind, len(appended)
	}
}
