package block

import "slices"

// A batch is a stretch of the input that one Encoder takes at once. Its blocks may use what the
// ones before them have found, so the output depends on where batches start, and on nothing else.

// batchBlocks is enough to spread the cost of a search. More would gain no speed.
const batchBlocks = 4

// BatchSize returns the most plain bytes of a batch: a power of two.
func BatchSize(level int) int {
	if levels[level].compare { // nothing is carried over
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

// EncodeBatch appends the payloads for src to dst, each after room bytes for a header, and
// appends their descriptions to blocks.
func (e *Encoder) EncodeBatch(dst []byte, blocks []Coded, src []byte, level, room int) ([]byte, []Coded) {
	e.carried.forget()
	for plain := range slices.Chunk(src, MaxSize) {
		// The checksum goes first: its steady reads bring the block into the cache.
		c := Coded{Plain: len(plain), Checksum: e.Checksum(plain), Start: len(dst) + room}
		dst, c.Kind = e.encodeNext(slices.Grow(dst, room)[:c.Start], plain, &levels[level])
		c.End = len(dst)
		blocks = append(blocks, c)
	}
	return dst, blocks
}
