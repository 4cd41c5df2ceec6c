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

// Decode fills dst from the streams at the start of src, and returns what
// follows them. src must have kernel.Slack bytes of spare capacity.
func (d *Decoder) Decode(dst, src []byte) (rest []byte, err error) {
	var counts [3]int
	for i := range counts {
		var ok bool
		counts[i], src, ok = sequence.Number(src)
		if !ok {
			return nil, errCounts
		}
	}
	literals, matches, offsets := counts[0], counts[1], counts[2]
	if literals+token.MinLength*matches > len(dst) || offsets > matches {
		return nil, errCounts
	}
	if src, err = d.decodeStreams(src, len(dst), literals, matches, offsets); err != nil {
		return nil, err
	}

	x := &d.x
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
	if x.Offset != offsets || literals-x.Literal != len(dst)-x.Written {
		return nil, errUse
	}
	copy(dst[x.Written:], x.Literals[x.Literal:])
	return src, nil
}

// decodeStreams gives each stream the room that the worst input could ask of it.
// So one that is too short needs no check until the end.
func (d *Decoder) decodeStreams(src []byte, n, literals, matches, offsets int) (rest []byte, err error) {
	room := kernel.Padded(matches) + kernel.Chunk
	if size := n + kernel.Slack + 6*room; len(d.memory) < size {
		d.memory = make([]byte, size+size/4)
	}
	part := func(i, size int) []byte { return d.memory[i*room:][:size] }
	d.halves = [2][]byte{part(2, offsets), part(3, offsets)}
	d.x = kernel.Expansion{
		Tokens: part(0, matches), Lengths: part(1, matches), Offsets: part(4, 2*matches), Literals: part(6, n+kernel.Slack),
		Recent: [2]int{int(firstRecent[0]), int(firstRecent[1])},
	}
	for _, stream := range [streamCount][]byte{d.x.Literals[:literals], d.x.Tokens, d.x.Lengths, d.halves[0], d.halves[1]} {
		if src, err = d.sequences.Decode(stream, src); err != nil {
			return nil, err
		}
	}
	d.kernels.Join(d.x.Offsets, d.halves[:], 0, offsets)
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
