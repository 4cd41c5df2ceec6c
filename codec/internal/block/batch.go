package block

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/lz"
)

// A batch is a stretch of the input that one Encoder takes at once. Its blocks may use what the
// ones before them have found, so the output depends on where batches start, and on nothing else.

// batchBlocks is enough to spread the cost of a search. More would gain no speed.
const batchBlocks = 4

// BatchSize returns the most plain bytes of a batch: a power of two.
func BatchSize(level int) int {
	switch levels[level].lz.Parse {
	case lz.None:
		return batchBlocks * MaxSize
	case lz.Greedy:
		return MaxLongSize
	}
	return MaxHugeSize
}

// A Coded is one block of a batch.
type Coded struct {
	Kind       Kind
	Plain      int    // its size
	Checksum   uint32 // of the plain bytes
	Start, End int    // of its payload
}

// A HeaderSize returns the room to leave before a payload of stored bytes, for a block of plain
// bytes that starts at offset in its batch.
type HeaderSize func(offset, plain, stored int) int

// EncodeBatch appends the payloads for src to dst, each after at least room bytes for a header.
// It describes them in blocks, whose memory it reuses. None is longer than its plain bytes.
func (e *Encoder) EncodeBatch(dst []byte, blocks []Coded, src []byte, level, room int) ([]byte, []Coded) {
	if levels[level].lz.Parse == lz.None {
		return e.EncodeTightly(dst, blocks, src, level, func(_, _, _ int) int { return room })
	}
	e.begin(level)
	return e.encodeWithMatches(dst, blocks[:0], src, room)
}

// EncodeTightly is EncodeBatch for the levels without matches. It leaves exactly the room for each
// header, so that the blocks lie as they will be stored.
func (e *Encoder) EncodeTightly(dst []byte, blocks []Coded, src []byte, level int, headerSize HeaderSize) ([]byte, []Coded) {
	e.begin(level)
	blocks = blocks[:0]
	for offset := 0; offset < len(src); offset += MaxSize {
		plain := src[offset:min(offset+MaxSize, len(src))]
		// The checksum goes first: its steady reads bring the block into the cache.
		c := Coded{Checksum: e.checksum(plain)}
		dst = e.appendCoded(dst, &c, plain, func(stored int) int { return headerSize(offset, len(plain), stored) })
		blocks = append(blocks, c)
	}
	return dst, blocks
}

// encodeWithMatches learns only at the end which bytes make a block, and so share a checksum.
func (e *Encoder) encodeWithMatches(dst []byte, blocks []Coded, src []byte, room int) ([]byte, []Coded) {
	e.source.lz.Begin(len(src), e.level.lz.Parse)
	for plain := range slices.Chunk(src, MaxSize) {
		if len(blocks)%(MaxLongSize/MaxSize) == 0 {
			e.memory = memory{} // levels 8 and 9 search afresh wherever level 7 does, or they could keep a poor plan for longer
		}
		e.source.lz.Append(plain)
		var c Coded
		dst = e.appendCoded(dst, &c, plain, func(int) int { return room + partHeaderSize })
		blocks = append(blocks, c)
		e.source.lz.Long = e.source.lz.Long || c.Kind == far
	}
	blocks = joinParts(dst, blocks)
	for i := range blocks {
		b := &blocks[i]
		b.Checksum, src = e.checksum(src[:b.Plain]), src[b.Plain:]
	}
	return dst, blocks
}

// appendCoded appends room for a header, and a payload. The header's size depends on the payload's,
// so the payload is coded behind the likeliest room, and moved in the rare case that this was wrong.
func (e *Encoder) appendCoded(dst []byte, c *Coded, plain []byte, roomFor func(stored int) int) []byte {
	start, likeliest := len(dst), roomFor(len(plain)/2)
	var payload []byte
	dst, payload, c.Kind = e.encode(slices.Grow(dst, likeliest)[:start+likeliest], plain)
	room := roomFor(len(payload))
	if c.Kind == Raw || room != likeliest {
		dst = slices.Grow(dst[:start], room)[:start+room]
		dst = append(dst, payload...)
	}
	c.Plain = len(plain)
	c.Start = start + room
	c.End = len(dst)
	return dst
}

func (e *Encoder) checksum(src []byte) uint32 { return e.source.kernels.Checksum(src, &e.checksummer) }
