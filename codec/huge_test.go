package codec_test

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/synth"
)

var farReach = codec.WithLevel(8)

// hugeNoise has a far part at its end, and takes over 2 MiB, so that both sizes of its block need four bytes.
func hugeNoise(seed uint64) []byte {
	noise := synth.Noise(hugeSize-blockSize, seed)
	return append(noise, noise[:blockSize]...)
}

func TestOnlyLevels8And9ReachBack4MiB(t *testing.T) {
	text := synth.Prose(blockSize, 1)
	plain := slices.Concat(text, make([]byte, hugeSize-2*blockSize), text)
	for level, want := range map[int]map[string]int64{7: {"lz": 2, "repeat": 30}, 8: {"huge": 1}, 9: {"huge": 1}} {
		stream := codec.Encode(nil, plain, codec.WithLevel(level))
		if got := blocksOf(t, stream); !maps.Equal(got, want) {
			t.Errorf("level %d: the blocks are %v", level, got)
		}
		wantDecode(t, stream, plain)
	}
}

func TestHugeBlocksAreReadInEveryWay(t *testing.T) {
	plain := slices.Concat(hugeNoise(1), farRepeats(hugeSize+longSize+1))
	stream := codec.Encode(nil, plain, farReach)
	if blocks := blocksOf(t, stream); blocks["huge"] != 2 {
		t.Fatalf("the blocks are %v", blocks)
	}
	for _, path := range sequentialPaths {
		got, err := path.read(stream)
		must(t, err)
		wantBytes(t, got, plain)
	}
	checkSearch(t, func() *codec.Reader { return codec.NewReader(bytes.NewReader(stream)) }, plain, plain[hugeSize-9:hugeSize+9])
	var out bytes.Buffer
	w := codec.NewWriter(&out)
	must(t, errors.Join(w.CopyRange(openAt(t, stream), 77, int64(len(plain)-99)), w.Close()))
	wantDecode(t, out.Bytes(), plain[77:len(plain)-22])
	if blocks := blocksOf(t, out.Bytes()); blocks["huge"] != 1 {
		t.Errorf("a copy has the blocks %v", blocks)
	}
	_, err := codec.Decode(nil, stream, codec.WithMaxSize(hugeSize-1))
	wantError(t, err, codec.ErrTooLarge)
}

func TestDamageCostsOneHugeBlock(t *testing.T) {
	plain := slices.Concat(hugeNoise(1), hugeNoise(2), synth.Text(1000, 1))
	stream := codec.Encode(nil, plain, farReach)
	for _, at := range []int{0, 4, 15, 3 << 20} {
		damaged, want := slices.Clone(stream), slices.Clone(plain)
		damaged[frame.HeaderSize+at] ^= 0x70
		clear(want[:hugeSize])
		got, gaps := recoverAll(t, damaged)
		wantBytes(t, got, want)
		if len(gaps) != 1 || gaps[0].Size != hugeSize {
			t.Errorf("byte %d: the gaps are %+v", at, gaps)
		}
	}
}

func TestASpanOfDenseHugeBlocksOpens(t *testing.T) {
	var chain frame.Chain
	dense := goldenStream(t, "huge-dense")[frame.HeaderSize:]
	h, size, err := frame.ParseBlockHeader(dense)
	must(t, err)
	stream := chain.AppendHeader(nil)
	const blocks = 128
	for range blocks {
		h.Position = chain.Plain
		chain.AddBlock(h, h.Append(nil))
		stream = append(h.Append(stream), dense[size:][:h.Stored]...)
	}
	last := make([]byte, 1)
	_, err = openAt(t, chain.AppendIndex(stream, true)).ReadAt(last, blocks*hugeSize-1)
	if err != nil && err != io.EOF || last[0] != '.' {
		t.Errorf("the last byte is %q: %v", last, err)
	}
}

func TestAClaimOf4MiBCostsATinyFileLittle(t *testing.T) {
	header := frame.BlockHeader{Kind: block.Huge, Plain: hugeSize, Stored: 1}.Append(new(frame.Chain).AppendHeader(nil))
	stream := slices.Concat(header, make([]byte, 40))
	used := allocatedBy(func() {
		_, err := codec.Decode(nil, stream)
		wantError(t, err, codec.ErrCorrupt)
		_ = codec.Recover(io.Discard, bytes.NewReader(stream), func(codec.Gap) {}) // there is nothing to recover
	})
	if used > 1<<20 {
		t.Errorf("%d bytes were allocated", used)
	}
}

// Each part of a huge block has a header, which a short copy at its end does not pay for.
func TestAShortCopyAfterNoiseLeavesAReadableFile(t *testing.T) {
	noise := synth.Noise(20*blockSize, 1)
	for _, from := range []int{0, 19 * blockSize} {
		for _, size := range []int{100, 150} {
			plain := slices.Concat(noise, noise[from:][:size])
			wantDecode(t, codec.Encode(nil, plain, farReach), plain)
		}
	}
}
