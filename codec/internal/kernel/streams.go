package kernel

import (
	"iter"

	"github.com/hzip/hzip/codec/internal/lz/token"
)

// A Match is some literal bytes, then a copy of the bytes Offset before.
type Match struct{ Literals, Length, Offset uint32 }

const (
	maxMatches = PartSize / minLength
	// streamRoom has a chunk more, which keeps the streams from sharing cache sets.
	streamRoom = maxMatches + Chunk
	// shortLiterals are copied at once, whatever their count.
	shortLiterals = 32
)

// Streams is a parse of one part, sorted into the streams of the LZ format.
type Streams struct {
	Sizes StreamSizes

	Literals        [PartSize + Slack]byte
	Tokens, Lengths [streamRoom]byte
	// Low and High are the two bytes of each offset that is stored. Top is the third byte of the far ones.
	Low, High, Top [streamRoom]byte
	// Extras are what did not fit a token or a length.
	Extras [PartSize/manyLiterals + 1]uint32
}

// StreamSizes says how much of each stream is in use.
type StreamSizes struct {
	// Literals leaves out those after the last match, which ends at the place End.
	Literals, End                  int
	Matches, Offsets, Tops, Extras int
}

// Fill sorts a parse of the last part into w.Streams.
func (w *Window) Fill(matches []Match) {
	s, src := &w.Streams, w.Bytes[WindowMargin:]
	s.Sizes = StreamSizes{Matches: len(matches)}
	at := w.Start
	var literals, offsets, tops int
	last, second := uint32(token.FirstLast), uint32(token.FirstSecond)
	for i, m := range matches {
		count, length := m.Literals, m.Length-minLength
		*(*[shortLiterals]byte)(s.Literals[literals&(PartSize-1):]) = [shortLiterals]byte(src[at&(WindowSize-1):])
		if count > shortLiterals || length >= longMatch {
			copy(s.Literals[literals:], src[at:at+int(count)])
			count = s.saturate(count, manyLiterals)
			length = s.saturate(length, longMatch)
		}
		at += int(m.Literals + m.Length)
		literals += int(m.Literals)

		// The compiler turns these tests into conditional moves. Branches would be unpredictable.
		mode, before := min(m.Offset>>16, token.Far), last
		if m.Offset == second {
			mode = token.Second
		}
		if m.Offset == last {
			mode, before = token.Last, second
		}
		last, second = m.Offset, before
		s.Tokens[uint16(i)] = byte(count<<modeBits | mode)
		s.Lengths[uint16(i)] = byte(length)
		s.Low[uint16(offsets)] = byte(m.Offset)
		s.High[uint16(offsets)] = byte(m.Offset >> 8)
		s.Top[uint16(tops)] = byte(m.Offset >> 16)
		isStored := 1 - mode/token.Last
		offsets += int(isStored)
		tops += int(isStored & mode)
	}
	s.Sizes.Literals = literals
	s.Sizes.End = at
	s.Sizes.Offsets = offsets
	s.Sizes.Tops = tops
}

// saturate returns what of x fits below limit, and keeps the rest as an extra.
func (s *Streams) saturate(x, limit uint32) uint32 {
	if x >= limit {
		s.Extras[s.Sizes.Extras] = x - limit
		s.Sizes.Extras++
	}
	return min(x, limit)
}

// Matches undoes Fill.
func (s *Streams) Matches() iter.Seq[Match] {
	return func(yield func(Match) bool) {
		var offsets, tops, extras int
		last, second := uint32(token.FirstLast), uint32(token.FirstSecond)
		withExtra := func(x, limit byte) uint32 {
			if x < limit {
				return uint32(x)
			}
			extras++
			return uint32(x) + s.Extras[extras-1]
		}
		for i, stored := range s.Tokens[:s.Sizes.Matches] {
			mode := stored % (1 << modeBits)
			if mode != token.Last {
				last, second = second, last
			}
			if mode < token.Last {
				last = uint32(s.Low[offsets]) | uint32(s.High[offsets])<<8
				offsets++
			}
			if mode == token.Far {
				last |= uint32(s.Top[tops]) << 16
				tops++
			}
			literals := withExtra(stored>>modeBits, manyLiterals)
			if !yield(Match{literals, withExtra(s.Lengths[i], longMatch) + minLength, last}) {
				return
			}
		}
	}
}
