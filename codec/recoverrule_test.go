package codec_test

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/synth"
)

// The rule that these tests pin: every block that a ReaderAt can read comes back, at its own offset.

// A mapped is a stream, with its plain bytes and the places of its blocks.
type mapped struct {
	stream, plain []byte
	blocks        []frame.Entry
}

func mapStream(t tester, stream []byte) mapped {
	plain, err := codec.Decode(nil, stream)
	must(t, err)
	m := mapped{stream: stream, plain: plain}
	directory, err := frame.OpenDirectory(bytes.NewReader(stream), int64(len(stream)))
	must(t, err)
	for offset := int64(0); offset < directory.Size; {
		entry, err := directory.Find(offset)
		must(t, err)
		m.blocks = append(m.blocks, entry)
		offset += int64(entry.Plain)
	}
	return m
}

// fields returns where the position of a block lies in the stream, and where its check does.
func (m mapped) fields(block int) (position, check int) {
	b := m.blocks[block]
	h, size, _ := frame.ParseBlockHeader(m.stream[b.Offset:]) // the stream is intact
	h.Position = 0
	return int(b.Offset) + h.Size() - 5, int(b.Offset) + size - 4
}

// withoutBlocks returns the plain bytes, with zeros for some blocks.
func (m mapped) withoutBlocks(lost ...int) []byte {
	want := slices.Clone(m.plain)
	for _, block := range lost {
		clear(want[m.blocks[block].Start:][:m.blocks[block].Plain])
	}
	return want
}

// flipPositions returns a copy of the stream, with the lowest bit of some blocks' positions flipped.
func (m mapped) flipPositions(blocks ...int) []byte {
	damaged := slices.Clone(m.stream)
	for _, block := range blocks {
		position, _ := m.fields(block)
		damaged[position] ^= 1
	}
	return damaged
}

// flipTwice changes a bit of a raw block's position, and the bit of its payload that hides that from the check.
func (m mapped) flipTwice(damaged []byte, block int, bit byte) {
	position, check := m.fields(block)
	damaged[position] ^= bit
	damaged[int(m.blocks[block].Offset)+m.blocks[block].Size-(check-position)] ^= bit
}

// wantRecovered tries the stream as it is, and without its last byte, which puts the index out of reach.
func wantRecovered(t *testing.T, damaged, want []byte) {
	t.Helper()
	for _, stream := range [][]byte{damaged, damaged[:len(damaged)-1]} {
		got, _ := recoverAll(t, stream)
		wantBytes(t, got, want)
	}
}

func TestRecoverKeepsHugeBlocksBetweenWrongPositions(t *testing.T) {
	m := mapStream(t, codec.Encode(nil, bytes.Repeat([]byte("the same line, again and again.\n"), 1<<20), codec.WithLevel(8)))
	wantRecovered(t, m.flipPositions(1, 3, 6), m.withoutBlocks(1, 3, 6))
	wantRecovered(t, m.flipPositions(1, 2, 3, 5, 6), m.withoutBlocks(1, 2, 3, 5, 6))

	// Block 4 has no neighbour to speak for it, after failed trials of the blocks before.
	damaged := m.flipPositions(1, 2)
	damaged[m.blocks[0].Offset], damaged[m.blocks[3].Offset], damaged[m.blocks[5].Offset] = 0, 0, 0
	got, _ := recoverAll(t, damaged)
	wantBytes(t, got, m.withoutBlocks(0, 1, 2, 3, 5))
}

func TestRecoverPassesANestedFileInABlockWithAWrongPosition(t *testing.T) {
	text := bytes.Repeat(synth.Text(1<<18, 1), 20)
	nested := codec.Encode(nil, synth.Text(200_000, 2))
	m := mapStream(t, codec.Encode(nil, slices.Concat(text, nested, text), codec.WithLevel(8)))
	wantRecovered(t, m.flipPositions(1), m.withoutBlocks(1))
}

func TestRecoverJudgesAPositionByItsNeighbours(t *testing.T) {
	stream, _ := chunked(t, synth.Noise(5*1000, 1), 1000)
	m := mapStream(t, stream)
	for block := range m.blocks {
		for _, bit := range []byte{1, 8, 64} {
			damaged := slices.Clone(stream)
			m.flipTwice(damaged, block, bit)
			if block < len(m.blocks)-1 {
				wantRecovered(t, damaged, m.withoutBlocks(block))
			}
			if block == 2 { // only the block after it can tell
				damaged[m.blocks[1].Offset] = 0
				wantRecovered(t, damaged, m.withoutBlocks(1, 2))
			}
		}
	}
}

func TestRecoverFindsBlocksThatHaveMovedUnderAnIntactIndex(t *testing.T) {
	stream, ends := chunked(t, synth.Text(6*5000, 1), 5000)
	m := mapStream(t, stream)
	dropped, added := ends[0]+99, ends[3]+99
	wantRecovered(t, slices.Concat(stream[:dropped], stream[dropped+1:added], []byte("!"), stream[added:]), m.withoutBlocks(1, 4))
}

// drawNesting returns a stream of several frames, whose raw blocks hold other streams with like positions.
func drawNesting(t *rapid.T) (stream []byte) {
	size := rapid.SampledFrom([]int{60, 1000, 20_000, blockSize, 1 << 20, 4 << 20}).Draw(t, "block size")
	for frames := rapid.IntRange(1, 3).Draw(t, "frames"); frames > 0; frames-- {
		var plain []byte
		for seed := range rapid.Uint64Range(1, 5).Draw(t, "blocks") {
			piece := synth.Noise(min(size, 30_000), seed)
			if rapid.Bool().Draw(t, "nested") {
				piece, _ = chunked(t, piece, len(piece)/rapid.SampledFrom([]int{1, 2, 5}).Draw(t, "nested blocks"))
			}
			plain = append(plain, piece...)
			plain = append(plain, bytes.Repeat([]byte("a line of text.\n"), max(size-len(piece), 0)/16)...)
		}
		switch {
		case size > blockSize:
			stream = codec.Encode(stream, plain, codec.WithLevel(7+size/(4<<20)))
		case stream != nil && rapid.Bool().Draw(t, "append"):
			stream = appended(t, stream, plain)
		default:
			next, _ := chunked(t, plain, size)
			stream = append(stream, next...)
		}
	}
	return stream
}

// drawFault damages a block, or the items after it.
func (m mapped) drawFault(t *rapid.T, damaged []byte) {
	block := rapid.IntRange(0, len(m.blocks)-1).Draw(t, "block")
	b := m.blocks[block]
	end := int(b.Offset) + b.Size
	bit := byte(1) << rapid.IntRange(0, 7).Draw(t, "bit")
	switch rapid.IntRange(0, 4).Draw(t, "fault") {
	case 0:
		damaged[int(b.Offset)+rapid.IntRange(0, min(b.Size, frame.MaxBlockHeader)-1).Draw(t, "in the header")] ^= bit
	case 1:
		damaged[end-rapid.IntRange(1, b.Size).Draw(t, "in the block")] ^= bit
	case 2:
		m.flipTwice(damaged, block, bit)
	case 3:
		clear(damaged[b.Offset:min(int(b.Offset)+rapid.IntRange(1, 2*b.Size).Draw(t, "zeros"), len(damaged))])
	case 4:
		damaged[min(end+rapid.IntRange(0, 60).Draw(t, "after the block"), len(damaged)-1)] ^= bit
	}
}

func TestRecoverKeepsAllThatRandomAccessCanRead(t *testing.T) {
	readable := 0
	rapid.Check(t, func(t *rapid.T) {
		m := mapStream(t, drawNesting(t))
		damaged := slices.Clone(m.stream)
		for range rapid.IntRange(1, 6).Draw(t, "faults") {
			m.drawFault(t, damaged)
		}
		z, err := codec.NewReaderAt(bytes.NewReader(damaged), int64(len(damaged)))
		if err != nil {
			return
		}
		var source io.Reader = bytes.NewReader(damaged)
		if rapid.Bool().Draw(t, "from a pipe") {
			source = struct{ io.Reader }{source}
		}
		var got bytes.Buffer
		must(t, codec.Recover(&got, source, func(codec.Gap) {}))
		if int64(got.Len()) != z.Size() {
			t.Fatalf("%d bytes of %d", got.Len(), z.Size())
		}
		for _, b := range m.blocks {
			want := make([]byte, b.Plain)
			if _, err := z.ReadAt(want, b.Start); err == nil {
				readable++
				wantBytes(t, got.Bytes()[b.Start:][:b.Plain], want)
			}
		}
	})
	if readable == 0 {
		t.Error("no block could be read")
	}
}
