package codec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"maps"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/synth"
)

const longSize, hugeSize = block.MaxLongSize, block.MaxHugeSize

var repeats = codec.WithLevel(codec.LevelRepeats)

// farRepeats has copies of itself that no short block can reach.
func farRepeats(n int) []byte { return synth.NearCopies(n, 1, blockSize+9000, 3000) }

func blocksOf(t *testing.T, stream []byte) map[string]int64 {
	summary, err := codec.Inspect(bytes.NewReader(stream))
	must(t, err)
	return summary.Blocks
}

// inLongBlocks returns one frame with a long block for each MiB of plain, and where each ends.
func inLongBlocks(t *testing.T, plain []byte) (stream []byte, ends []int) {
	var out bytes.Buffer
	z := codec.NewWriter(&out, repeats)
	for batch := range slices.Chunk(plain, longSize) {
		_, err := z.Write(batch)
		must(t, errors.Join(err, z.Flush()))
		ends = append(ends, out.Len())
	}
	must(t, z.Close())
	if blocks := blocksOf(t, out.Bytes()); len(blocks) != 1 || blocks["long"] != int64(len(ends)) {
		t.Fatalf("the blocks are %v", blocks)
	}
	return out.Bytes(), ends
}

func TestBlocksAreLongOnlyWhereReachPays(t *testing.T) {
	noise := synth.Noise(3*blockSize, 1)
	for name, c := range map[string]struct {
		plain []byte
		want  map[string]int64
	}{
		"a file twice":      {slices.Concat(noise, noise), map[string]int64{"long": 1}},
		"and then no more":  {slices.Concat(noise[:blockSize], noise), map[string]int64{"long": 1, "raw": 2}},
		"too far apart":     {slices.Concat(noise[:blockSize], make([]byte, 31*blockSize), noise[:blockSize]), map[string]int64{"raw": 2, "repeat": 31}},
		"weights":           {synth.Weights(4*blockSize, 1, binary.LittleEndian), map[string]int64{"planes": 4}},
		"a few bytes twice": {slices.Concat(noise[:blockSize], noise[:1000], noise[2*blockSize+1000:]), map[string]int64{"raw": 2}},
	} {
		for level := codec.LevelRepeats; level <= codec.LevelSmallest; level++ {
			stream := codec.Encode(nil, c.plain, codec.WithLevel(level))
			if got := blocksOf(t, stream); !maps.Equal(got, c.want) {
				t.Errorf("%s at level %d: the blocks are %v, want %v", name, level, got, c.want)
			}
			wantDecode(t, stream, c.plain)
		}
	}
	for level := range codec.LevelRepeats {
		if blocksOf(t, codec.Encode(nil, slices.Concat(noise, noise), codec.WithLevel(level)))["raw"] != 6 {
			t.Errorf("level %d finds repeats", level)
		}
	}
}

func TestLongBlocksAreReadInEveryWay(t *testing.T) {
	plain := farRepeats(2*longSize + 3*blockSize)
	stream, _ := inLongBlocks(t, plain)
	checkStream(t, stream, plain)
	checkSearch(t, func() *codec.Reader { return codec.NewReader(bytes.NewReader(stream)) }, plain, plain[longSize-4:longSize+4])
	z := openAt(t, stream)
	for _, offset := range []int{0, blockSize - 5, longSize - 5, len(plain) - 10} {
		got := make([]byte, 10)
		_, err := z.ReadAt(got, int64(offset))
		must(t, err)
		wantBytes(t, got, plain[offset:][:10])
	}
	var out bytes.Buffer
	w := codec.NewWriter(&out)
	must(t, errors.Join(w.CopyRange(z, 77, z.Size()-99), w.Close()))
	wantDecode(t, out.Bytes(), plain[77:len(plain)-22])
	if blocks := blocksOf(t, out.Bytes()); blocks["long"] != 1 {
		t.Errorf("a copy has the blocks %v", blocks)
	}
}

func TestTheCacheOfLongBlocksIsBoundedInBytes(t *testing.T) {
	one := codec.Encode(nil, farRepeats(hugeSize), codec.WithLevel(8))
	z, source := openCounting(t, bytes.Repeat(one, 8))
	// readsFor returns how many of the first blocks must be read for a byte of each.
	readsFor := func(blocks int) int {
		source.bytes.Store(0)
		for i := range blocks {
			_, err := z.ReadAt(make([]byte, 1), int64(i)*hugeSize)
			must(t, err)
		}
		return int(source.bytes.Load()) / (len(one) - 100)
	}
	readsFor(4)
	if again := readsFor(4); again != 0 {
		t.Errorf("%d of 4 blocks were read again", again)
	}
	readsFor(8)
	if again := readsFor(8); again < 4 {
		t.Errorf("%d blocks of 4 MiB were kept", 8-again)
	}
}

func TestDamageCostsOneLongBlock(t *testing.T) {
	// Raw parts show the items of a nested file, whose positions lie just ahead of the true ones.
	nested, _ := chunked(t, synth.Noise(6*blockSize, 1), 10000)
	nested = nested[20000:][:4*blockSize]
	plain := slices.Concat(nested, nested, farRepeats(2*longSize))
	stream, ends := inLongBlocks(t, plain)
	for i, start := range []int{6, ends[0], ends[1]} {
		for _, at := range []int{0, 1, 3, 5, 9, 13, 16, 19, 100, 140000, ends[i] - start - 1} {
			damaged, want := slices.Clone(stream), slices.Clone(plain)
			damaged[start+at] ^= 0x70
			clear(want[i*longSize:][:longSize])
			got, gaps := recoverAll(t, damaged)
			wantBytes(t, got, want)
			if len(gaps) != 1 || gaps[0].Size != longSize {
				t.Errorf("byte %d of block %d: the gaps are %+v", at, i, gaps)
			}
		}
	}
	for cut, kept := range map[int]int{200000: 0, ends[0] + 100: longSize} {
		got, _ := recoverAll(t, stream[:cut])
		wantBytes(t, got, plain[:kept])
		salvaged, err := codec.Salvage(bytes.NewReader(stream[:cut]), int64(cut))
		must(t, err)
		got, err = io.ReadAll(io.NewSectionReader(salvaged, 0, longSize+1))
		wantError(t, err, io.ErrUnexpectedEOF)
		wantBytes(t, got, plain[:kept])
	}
}
