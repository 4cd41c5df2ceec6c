package lz

import (
	"encoding/binary"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz/token"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// The streams, in their stored order.
const (
	literalStream = iota
	tokenStream
	lengthStream
	lowStream  // of offsets
	highStream // of offsets
	topStream  // of far offsets. The form Alone leaves it out, as all its bytes are 1
	streamCount
)

var countedStreams = []int{literalStream, tokenStream, lowStream, topStream}

// counted returns the streams whose sizes start a payload.
func (f Form) counted() []int {
	if f == Alone {
		return countedStreams[:len(countedStreams)-1]
	}
	return countedStreams
}

// streams returns how many streams are stored.
func (f Form) streams() int {
	if f == Alone {
		return topStream
	}
	return streamCount
}

const maxMatches = kernel.PartSize / token.MinLength

type streams struct {
	bytes  [streamCount][]byte
	extras []byte // varints, for the counts that a byte cannot hold

	literals [kernel.PartSize + kernel.Slack]byte
	others   [streamCount - 1][maxMatches + kernel.Chunk]byte // the excess keeps them from sharing cache sets
}

// fill sorts a parse of the last part of w into the streams.
func (s *streams) fill(w *kernel.Window, matches []match) {
	src := w.Bytes[kernel.WindowMargin:]
	s.extras = s.extras[:0]
	at, literals, offsets, tops := w.Start, 0, 0, 0
	last, second := firstRecent[0], firstRecent[1]
	for i, m := range matches {
		count, length := m.Literals, m.Length-token.MinLength
		*(*[32]byte)(s.literals[literals&partMask:]) = [32]byte(src[at&placeMask:])
		if count > 32 || length >= token.LongMatch {
			copy(s.literals[literals:], src[at:at+int(count)])
			count, length = s.overflow(count, token.ManyLiterals), s.overflow(length, token.LongMatch)
		}
		at, literals = at+int(m.Literals+m.Length), literals+int(m.Literals)

		// This is recent.use without branches, which would be unpredictable.
		mode, before := min(m.Offset>>16, token.Far), last
		if m.Offset == second {
			mode = token.Second
		}
		if m.Offset == last {
			mode, before = token.Last, second
		}
		last, second = m.Offset, before
		s.others[tokenStream-1][uint16(i)] = byte(count<<token.ModeBits | mode)
		s.others[lengthStream-1][uint16(i)] = byte(length)
		s.others[lowStream-1][uint16(offsets)] = byte(m.Offset)
		s.others[highStream-1][uint16(offsets)] = byte(m.Offset >> 8)
		s.others[topStream-1][uint16(tops)] = byte(m.Offset >> 16)
		isStored := 1 - mode/token.Last
		offsets, tops = offsets+int(isStored), tops+int(isStored&mode)
	}
	s.bytes[literalStream] = append(s.literals[:literals], src[at:w.End]...)
	for i, count := range [...]int{len(matches), len(matches), offsets, offsets, tops} {
		s.bytes[1+i] = s.others[i][:count]
	}
}

// overflow returns what of x fits below limit, and keeps the rest as an extra.
func (s *streams) overflow(x, limit uint32) uint32 {
	if x >= limit {
		s.extras = binary.AppendUvarint(s.extras, uint64(x-limit))
	}
	return min(x, limit)
}

func (s *streams) appendTo(dst []byte, form Form, e *sequence.Encoder, effort *sequence.Effort) []byte {
	for _, counted := range form.counted() {
		dst = binary.AppendUvarint(dst, uint64(len(s.bytes[counted])))
	}
	for _, stream := range s.bytes[:form.streams()] {
		dst = e.Encode(dst, stream, effort)
	}
	return append(dst, s.extras...)
}
