package block

import (
	"slices"
)

// A batch is a stretch of the input that one Encoder takes at once. Its blocks may use what the
// ones before them have found, so the output depends on where batches start, and on nothing else.

// batchBlocks is enough to spread the cost of a search. More would gain no speed.
const batchBlocks = 4

// BatchSize returns the most plain bytes of a batch: a power of two.
func BatchSize(level int) int {
	switch effort := &levels[level]; {
	case effort.findsMatches():
		return MaxLongSize
	case effort.byTrial: // nothing is carried over
		return MaxSize
	}
	return batchBlocks * MaxSize
}

// A Coded is one block of a batch.
type Coded struct {
	Kind       Kind
	Plain      int    // its size
	Checksum   uint32 // of the plain bytes
	Start, End int    // of its payload
}

// EncodeBatch appends the payloads for src to dst, each after at least room bytes for a header.
// It describes them in blocks, whose memory it reuses. None is longer than its plain bytes.
func (e *Encoder) EncodeBatch(dst []byte, blocks []Coded, src []byte, level, room int) ([]byte, []Coded) {
	e.effort = &levels[level]
	e.carried.reset()
	if e.effort.findsMatches() {
		return e.encodeWithMatches(dst, blocks[:0], src, room)
	}
	blocks = blocks[:0]
	for plain := range slices.Chunk(src, MaxSize) {
		// The checksum goes first: its steady reads bring the block into the cache.
		c := Coded{Checksum: e.checksum(plain)}
		dst = e.appendCoded(dst, &c, plain, room)
		blocks = append(blocks, c)
	}
	return dst, blocks
}

// encodeWithMatches learns only at the end which bytes make a block, and so share a checksum.
func (e *Encoder) encodeWithMatches(dst []byte, blocks []Coded, src []byte, room int) ([]byte, []Coded) {
	e.lz.Begin(len(src))
	for plain := range slices.Chunk(src, MaxSize) {
		e.lz.Append(plain)
		var c Coded
		dst = e.appendCoded(dst, &c, plain, room+partHeaderSize)
		blocks = append(blocks, c)
		e.lz.Long = e.lz.Long || c.Kind == far
	}
	blocks = joinParts(dst, blocks)
	for i := range blocks {
		b := &blocks[i]
		b.Checksum, src = e.checksum(src[:b.Plain]), src[b.Plain:]
	}
	return dst, blocks
}

func (e *Encoder) appendCoded(dst []byte, c *Coded, plain []byte, room int) []byte {
	c.Plain, c.Start = len(plain), len(dst)+room
	dst, c.Kind = e.encode(slices.Grow(dst, room)[:c.Start], plain)
	c.End = len(dst)
	return dst
}

func (e *Encoder) checksum(plain []byte) uint32 { return e.kernels.Checksum(plain, &e.checksummer) }
