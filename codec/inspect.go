package codec

import (
	"io"

	"github.com/hzip/hzip/codec/internal/frame"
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
