package codec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

var (
	notATime   = binary.LittleEndian.AppendUint64(nil, 1<<63)
	notANumber = binary.LittleEndian.AppendUint64(nil, math.Float64bits(math.NaN()))
)

func timestamps(n int, seed uint64, bigEndian bool) []byte {
	return synth.Numbers{Size: 8, BigEndian: bigEndian}.Multiples(n, seed, 1, 17e17, 60e9)
}

// sparseNumbers draws numbers as people have them: with padding, a border or missing values.
func sparseNumbers(t *rapid.T, n int) []byte {
	seed := rapid.Uint64Range(1, 1000).Draw(t, "seed")
	missing := float64(rapid.IntRange(0, 30).Draw(t, "missing"))
	length := rapid.SampledFrom([]int{1024, 512, 256, 1000, 2048, 341}).Draw(t, "length")
	kind := rapid.SampledFrom([]string{"padded rows", "padded grid", "scan", "photo", "times", "big-endian times", "decimals", "series"}).Draw(t, "kind")
	switch kind {
	case "padded rows":
		return synth.WithBorder(synth.Series(n, seed, binary.LittleEndian), seed, make([]byte, 8), length, length/8, 0)
	case "padded grid":
		return synth.WithBorder(synth.Grid(n, seed, length), seed, make([]byte, 4), length, length/8, 0)
	case "scan":
		return synth.WithBorder(synth.Image(n, seed, length, 1, 2), seed, []byte{0x18, 0xFC}, length, length/3, length/50)
	case "photo":
		return synth.WithBorder(synth.Image(n, seed, length, 3, 1), seed, []byte{255, 255, 255}, length, length/3, length/50)
	case "times":
		return synth.WithGaps(timestamps(n, seed, false), seed, notATime, missing)
	case "big-endian times":
		return synth.WithGaps(timestamps(n, seed, true), seed, binary.BigEndian.AppendUint64(nil, 1<<63), missing)
	case "decimals":
		return synth.WithGaps(synth.Numbers{Size: 8}.Floats(n, seed, walkStep, hundredths), seed, notANumber, missing)
	}
	return synth.WithGaps(synth.Series(n, seed, binary.LittleEndian), seed, notANumber, missing)
}

func TestNoHeaderChangesASizeByAQuarter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers := sparseNumbers(t, 4*blockSize-5000)
		level := rapid.SampledFrom([]int{5, 5, 7}).Draw(t, "level")
		header := rapid.OneOf(rapid.IntRange(1, 64), rapid.IntRange(1, 5000)).Draw(t, "header")
		alone := len(codec.Encode(nil, numbers, codec.WithLevel(level)))
		after := len(codec.Encode(nil, slices.Concat(synth.Text(header, 1), numbers), codec.WithLevel(level)))
		if after-header > alone+alone/4 || alone > after+after/4 {
			t.Errorf("%d bytes alone, and %d after the header", alone, after)
		}
	})
}

func TestWhatAMaskLeavesOutCostsLittle(t *testing.T) {
	const n = 2 * blockSize
	little, big := binary.LittleEndian, binary.BigEndian
	for name, c := range map[string]struct {
		plain []byte
		limit float64
	}{
		"nine NaNs in ten":       {synth.WithGaps(synth.Noise(4*n, 2), 2, notANumber, 90), 11},
		"nothing but NaNs":       {bytes.Repeat(notANumber, n/8), 0.2},
		"missing times":          {synth.WithGaps(timestamps(n, 1, false), 1, notATime, 10), 3.9},
		"a big-endian sea":       {synth.WithBorder(synth.Grid(n, 1, 180), 1, big.AppendUint32(nil, 0xF7F684DF), 180, 70, 30), 18.5},
		"a big-endian series":    {synth.WithGaps(synth.Series(n, 1, big), 1, big.AppendUint64(nil, 0x7FF8<<48), 30), 45.5},
		"a scan of 8 bits":       {synth.WithBorder(synth.Image(n, 1, 60, 1, 1), 1, []byte{0}, 60, 30, 10), 26.5},
		"a scan of 16 bits":      {synth.WithBorder(synth.Image(n, 1, 60, 1, 2), 1, []byte{0, 0}, 60, 30, 10), 28.3},
		"pixels on white":        {synth.WithBorder(synth.Image(n, 1, 60, 3, 1), 1, []byte{255, 255, 255}, 60, 30, 10), 20},
		"floats on zeros":        {synth.WithBorder(synth.Weights(n, 1, little), 1, make([]byte, 4), 24, 14, 8), 36},
		"values that are held":   {synth.Held(n, 1, synth.Series(n, 1, little), 8, 12), 11},
		"regions":                {synth.Regions(n, 1), 9.3},
		"flags that are not set": {synth.WithGaps(bytes.Repeat([]byte{1}, n), 1, []byte{0}, 97), 2.8},
	} {
		for header := range 9 {
			level := []int{5, 3, 6, 7, 9}[header%5]
			if got := sizeAfter(t, header*9, c.plain, level); got > c.limit {
				t.Errorf("%s after %d bytes: %.2f%% at level %d, want at most %.2f%%", name, header*9, got, level, c.limit)
			}
		}
	}
}

func TestLevel7FindsMatchesInWhatAMaskKeeps(t *testing.T) {
	regions := synth.Regions(3*blockSize, 1)
	without := sizeAfter(t, 0, regions, 6)
	for level := 7; level <= 9; level++ {
		if got := sizeAfter(t, 0, regions, level); got > without*0.7 {
			t.Errorf("level %d: %.1f%%, and %.1f%% without matches", level, got, without)
		}
	}
}

func TestMaskedBlocksAreSearchedEditedAndRecovered(t *testing.T) {
	plain := synth.WithGaps(synth.Series(3*blockSize, 1, binary.LittleEndian), 1, notANumber, 40)
	checkEveryUse(t, plain, "masked")
	checkAsPart(t, "masked-part", 9000)
}

// checkEveryUse takes three blocks that are of one kind.
func checkEveryUse(t *testing.T, plain []byte, kind string) {
	stream, ends := chunked(t, plain, blockSize)
	if blocks := blocksOf(t, stream); blocks[kind] != 3 {
		t.Fatalf("the blocks are %v", blocks)
	}
	checkStream(t, stream, plain)
	checkSearch(t, func() *codec.Reader { return codec.NewReader(bytes.NewReader(stream)) }, plain, plain[blockSize-12:blockSize+12])
	var edited bytes.Buffer
	w := codec.NewWriter(&edited)
	must(t, errors.Join(w.CopyRange(openAt(t, stream), 77, int64(len(plain)-99)), w.Close()))
	wantDecode(t, edited.Bytes(), plain[77:len(plain)-22])

	stream[ends[0]+20]++
	clear(plain[blockSize : 2*blockSize])
	got, _ := recoverAll(t, stream)
	wantBytes(t, got, plain)
}

// checkAsPart codes the bytes of a golden file again, which must give one long block.
func checkAsPart(t *testing.T, golden string, limit int) {
	long, err := codec.Decode(nil, goldenStream(t, golden))
	must(t, err)
	if stream := codec.Encode(nil, long, repeats); blocksOf(t, stream)["long"] != 1 || len(stream) > limit {
		t.Errorf("as a part, the numbers take %d bytes in %v", len(stream), blocksOf(t, stream))
	}
}

func TestAnyShortTailAfterAMaskedBlock(t *testing.T) {
	values := synth.Series(blockSize+20, 1, binary.LittleEndian)
	plain := synth.WithGaps(values, 1, []byte{0, 0, 0xC0, 0x7F}, 40)
	for tail := range 20 {
		stream := codec.Encode(nil, plain[:blockSize+tail])
		if blocksOf(t, stream)["masked"] == 0 {
			t.Fatal("the first block has no mask")
		}
		wantDecode(t, stream, plain[:blockSize+tail])
	}
}
