package lz

import (
	"errors"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz/token"
	"github.com/hzip/hzip/codec/internal/sequence"
)

var (
	errCounts = errors.New("invalid count of literals, matches or offsets")
	errOffset = errors.New("a match starts before its block")
	errLength = errors.New("a match ends past its block")
	errUse    = errors.New("the matches do not use their streams exactly")
)

// A Decoder holds the working memory for decoding.
type Decoder struct {
	kernels   *kernel.Set
	sequences *sequence.Decoder
	memory    []byte
	halves    [2][]byte
	x         kernel.Expansion
}

// NewDecoder returns a decoder that decodes its streams with sequences.
func NewDecoder(k *kernel.Set, sequences *sequence.Decoder) *Decoder {
	return &Decoder{kernels: k, sequences: sequences}
}

// Decode fills dst, from start on, from the streams at the start of src, and returns what
// follows them. Matches may copy from all of dst. src must have kernel.Slack bytes of spare capacity.
func (d *Decoder) Decode(dst []byte, start int, src []byte, scope Scope) (rest []byte, err error) {
	var sizes [streamCount]int
	for _, stream := range scope.counted() {
		var ok bool
		sizes[stream], src, ok = sequence.Number(src)
		if !ok {
			return nil, errCounts
		}
	}
	literals := sizes[literalStream]
	matches := sizes[tokenStream]
	offsets := sizes[lowStream]
	tops := sizes[topStream]
	if literals+token.MinLength*matches > len(dst)-start || offsets > matches || tops > offsets {
		return nil, errCounts
	}
	if src, err = d.decodeStreams(src, scope, len(dst)-start, &sizes); err != nil {
		return nil, err
	}

	x := &d.x
	x.Written = start
	for {
		if !d.kernels.Expand(dst, x) {
			return nil, errOffset
		}
		if x.Match == matches {
			break
		}
		if src, err = expandOne(dst, x, src); err != nil {
			return nil, err
		}
	}
	if x.Offset != offsets || scope == Reaching && x.Top != tops || literals-x.Literal != len(dst)-x.Written {
		return nil, errUse
	}
	copy(dst[x.Written:], x.Literals[x.Literal:])
	return src, nil
}

// decodeStreams gives each stream the room that the worst input could ask of it.
// So one that is too short needs no check until the end.
func (d *Decoder) decodeStreams(src []byte, scope Scope, n int, sizes *[streamCount]int) (rest []byte, err error) {
	matches, offsets := sizes[tokenStream], sizes[lowStream]
	room := kernel.Padded(matches) + kernel.Chunk
	if size := n + kernel.Slack + 7*room; len(d.memory) < size {
		d.memory = make([]byte, size+size/4)
	}
	slot := func(i, size int) []byte { return d.memory[i*room:][:size] }
	d.halves = [2][]byte{slot(2, offsets), slot(3, offsets)}
	x := &d.x
	*x = kernel.Expansion{
		Tokens: slot(0, matches), Lengths: slot(1, matches), Offsets: slot(4, 2*matches), Tops: slot(6, matches),
		Literals: slot(7, n+kernel.Slack), Recent: [2]int{token.FirstLast, token.FirstSecond},
	}
	streams := [streamCount][]byte{x.Literals[:sizes[literalStream]], x.Tokens, x.Lengths, d.halves[0], d.halves[1], x.Tops[:sizes[topStream]]}
	for _, stream := range streams[:scope.streams()] {
		if src, err = d.sequences.Decode(stream, src); err != nil {
			return nil, err
		}
	}
	if scope == Alone {
		sequence.Fill(x.Tops, 1)
	}
	d.kernels.Join(x.Offsets, d.halves[:], 0, offsets)
	return src, nil
}

// expandOne carries out a match that the kernel has left, with its extras.
func expandOne(dst []byte, x *kernel.Expansion, extras []byte) (rest []byte, err error) {
	stored := x.Tokens[x.Match]
	counts := [2]int{int(stored >> token.ModeBits), int(x.Lengths[x.Match])}
	for i, limit := range [...]int{token.ManyLiterals, token.LongMatch} {
		if counts[i] == limit {
			extra, after, ok := sequence.Number(extras)
			if !ok {
				return nil, errUse
			}
			counts[i], extras = limit+extra, after
		}
	}
	start, offset := x.Written+counts[0], x.TakeOffset(stored)
	end := start + counts[1] + token.MinLength
	switch {
	case end > len(dst):
		return nil, errLength
	case offset == 0 || offset > start:
		return nil, errOffset
	}
	x.Literal += copy(dst[x.Written:start], x.Literals[x.Literal:])
	kernel.Repeat(dst[start-offset:end], offset)
	x.Match, x.Written = x.Match+1, end
	return extras, nil
}
