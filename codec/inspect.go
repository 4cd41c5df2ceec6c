package codec

import (
	"io"
	"math/bits"

	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/pool"
)

// A Summary describes a stream.
type Summary struct {
	Size       int64 // plain bytes
	StoredSize int64
	Frames     int64
	// Blocks counts the blocks of each kind that occurs: "raw", "repeat",
	// "huffman", "planes", "lz", "predicted", "long", "scaled", "masked" or "huge".
	// Later versions may add kinds.
	Blocks map[string]int64
	// HuffZip says that the stream is in HuffZip's format, which has no frames.
	HuffZip bool
}

// Inspect reads r to its end and describes it. It checks the container, but
// does not decode the blocks.
func Inspect(r io.Reader) (Summary, error) {
	z, s := NewReader(r), Summary{Blocks: map[string]int64{}}
	err := z.sniff()
	s.HuffZip = z.huffZip
	if s.HuffZip {
		s.Size, err = z.WriteTo(io.Discard)
	}
	var room pool.Buffer
	defer room.Release()
	for err == nil && !s.HuffZip {
		var h frame.BlockHeader
		h, err = z.scanner.Peek(true)
		if err == nil {
			s.Size += int64(h.Plain)
			s.Blocks[h.Kind.String()]++
			_, err = z.scanner.Next(room.Resize(h.Stored, frame.PayloadSpare))
		}
	}
	if err != nil && err != io.EOF {
		return Summary{}, err
	}
	s.StoredSize, s.Frames = z.scanner.Offset(), z.scanner.Frames
	return s, nil
}

// Codes returns the Huffman code that level 6 would give to bytes with these
// counts, as strings of 0 and 1. A byte that does not occur has an empty
// string, and so has one that occurs alone.
func Codes(counts [256]uint64) [256]string {
	var largest, sum uint64
	for _, count := range counts {
		largest = max(largest, count)
	}
	shift := max(bits.Len64(largest)-56, 0)
	for _, count := range counts {
		sum += count >> shift
	}
	shift += max(bits.Len64(sum)-23, 0) // so that the sum fits 24 bits
	var scaled huffman.Counts
	for b, count := range counts {
		scaled[b] = uint32(max(count>>shift, min(count, 1)))
	}
	var code huffman.Code
	code.Build(&scaled)
	if _, alone := code.Only(); alone || largest == 0 {
		return [256]string{}
	}
	return code.Strings()
}
