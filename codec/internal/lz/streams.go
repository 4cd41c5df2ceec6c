package lz

import (
	"encoding/binary"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// The streams, in their stored order.
const (
	literalStream = iota
	tokenStream
	lengthStream
	lowStream  // of offsets
	highStream // of offsets
	topStream  // of far offsets. The scope Alone leaves it out, as all its bytes are 1
	streamCount
)

var countedStreams = []int{literalStream, tokenStream, lowStream, topStream}

// counted returns the streams whose sizes start a payload.
func (s Scope) counted() []int {
	if s == Alone {
		return countedStreams[:len(countedStreams)-1]
	}
	return countedStreams
}

// streams returns how many streams are stored.
func (s Scope) streams() int {
	if s == Alone {
		return topStream
	}
	return streamCount
}

// streams holds the bytes of each stream.
type streams [streamCount][]byte

// streamsOf adds the last literals to the parse in w, and returns its streams.
func streamsOf(w *kernel.Window) streams {
	s, sizes := &w.Streams, &w.Streams.Sizes
	return streams{
		literalStream: append(s.Literals[:sizes.Literals], w.Bytes[kernel.WindowMargin:][sizes.End:w.End]...),
		tokenStream:   s.Tokens[:sizes.Matches],
		lengthStream:  s.Lengths[:sizes.Matches],
		lowStream:     s.Low[:sizes.Offsets],
		highStream:    s.High[:sizes.Offsets],
		topStream:     s.Top[:sizes.Tops],
	}
}

func (s *streams) appendTo(dst []byte, scope Scope, e *sequence.Encoder, effort *sequence.Effort) []byte {
	for _, counted := range scope.counted() {
		dst = binary.AppendUvarint(dst, uint64(len(s[counted])))
	}
	for _, stream := range s[:scope.streams()] {
		dst = e.Encode(dst, stream, effort)
	}
	return dst
}

func appendExtras(dst []byte, s *kernel.Streams) []byte {
	for _, extra := range s.Extras[:s.Sizes.Extras] {
		dst = binary.AppendUvarint(dst, uint64(extra))
	}
	return dst
}
