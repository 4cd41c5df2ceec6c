package codec_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/reference"
	"github.com/hzip/hzip/codec/internal/synth"
)

func checkStream(t tester, stream, plain []byte) {
	t.Helper()
	for _, path := range allPaths {
		got, err := path.read(stream)
		if err != nil {
			t.Fatal(path.name, err)
		}
		wantBytes(t, got, plain)
	}
	got, err := reference.Decode(stream)
	must(t, err)
	wantBytes(t, got, plain)
}

func TestEdgeInputsRoundTrip(t *testing.T) {
	fibonacci := []int{1, 1}
	for len(fibonacci) < 24 { // one block, whose best code would be 23 bits deep
		fibonacci = append(fibonacci, fibonacci[len(fibonacci)-1]+fibonacci[len(fibonacci)-2])
	}
	for name, plain := range map[string][]byte{
		"nothing":      nil,
		"one byte":     {0},
		"one symbol":   bytes.Repeat([]byte{0xFF}, blockSize+1),
		"two symbols":  synth.Shuffled([]int{0: 5000, 255: 3}, 1),
		"all 256":      synth.Shuffled(slices.Repeat([]int{1}, 256), 1),
		"all 256 even": synth.Shuffled(slices.Repeat([]int{300}, 256), 1),
		"all 256 rare": synth.Shuffled(append([]int{100000}, slices.Repeat([]int{1}, 255)...), 1),
		"fibonacci":    synth.Shuffled(fibonacci, 1),
		"compressed":   codec.Encode(nil, synth.Text(5000, 1)),
	} {
		t.Run(name, func(t *testing.T) {
			for level := 1; level <= 9; level++ {
				checkStream(t, codec.Encode(nil, plain, codec.WithLevel(level)), plain)
			}
		})
	}
}

func TestLengthsAroundBoundariesRoundTrip(t *testing.T) {
	var lengths []int
	for n := range 260 {
		lengths = append(lengths, n)
	}
	for _, edge := range []int{1 << 10, 2 << 10, 4 << 10, 8 << 10, 16 << 10, 32 << 10, 40 << 10, 64 << 10, 72 << 10, blockSize, 2 * blockSize} {
		lengths = append(lengths, edge-64, edge-1, edge, edge+1, edge+63)
	}
	for _, kind := range synth.Kinds {
		t.Run(kind.Name, func(t *testing.T) {
			data := kind.Make(slices.Max(lengths), 7)
			for _, n := range lengths {
				for _, level := range []int{1, 5, 9} {
					wantDecode(t, codec.Encode(nil, data[:n], codec.WithLevel(level)), data[:n])
				}
			}
		})
	}
}

func TestOutputDependsOnlyOnInputAndLevel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain, level := drawPlain(t, 12*blockSize), codec.WithLevel(rapid.IntRange(1, 9).Draw(t, "level"))
		want := codec.Encode(nil, plain, level, codec.WithConcurrency(1))
		checkStream(t, want, plain)

		var out bytes.Buffer
		z := codec.NewWriter(&out, level, codec.WithConcurrency(rapid.IntRange(1, 5).Draw(t, "threads")))
		for rest := plain; len(rest) > 0; {
			sizes := []int{len(rest), 1, 4095, blockSize - 1, blockSize, blockSize + 1, 4 * blockSize, 5*blockSize - 1}
			part := rest[:min(rapid.SampledFrom(sizes).Draw(t, "size"), len(rest))]
			rest = rest[len(part):]
			var source io.Reader = bytes.NewReader(part) // io.Copy then calls Write
			if rapid.Bool().Draw(t, "ReadFrom") {
				source = iotest.HalfReader(iotest.DataErrReader(source))
			}
			if n, err := io.Copy(z, source); err != nil || n != int64(len(part)) {
				t.Fatalf("took %d of %d bytes: %v", n, len(part), err)
			}
		}
		must(t, z.Close())
		wantBytes(t, out.Bytes(), want)
	})
}

func TestJoinedAppendedAndPaddedFramesAreOneStream(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain := drawPlain(t, 20000)
		stream := drawStream(t, plain)
		checkStream(t, stream, plain)
		checkStream(t, slices.Concat(stream, stream), slices.Concat(plain, plain))
	})
}

func TestFramesOfSeveralSpans(t *testing.T) {
	for _, blocks := range []int{4095, 4096, 4097, 3*4096 + 5} {
		plain := synth.Text(3*blocks, 1)
		stream, _ := chunked(t, plain, 3)
		checkStream(t, stream, plain)
	}
}

func TestEncodeAndDecodeAppend(t *testing.T) {
	plain := synth.Mixed(3*blockSize, 1, 50000)
	stream := codec.Encode([]byte("kept"), plain)
	wantBytes(t, stream[:4], []byte("kept"))
	for _, room := range []int{0, 100, blockSize + 1, len(plain), 2 * len(plain)} {
		got, err := codec.Decode(append(make([]byte, 0, 4+room), "kept"...), stream[4:])
		must(t, err)
		wantBytes(t, got, append([]byte("kept"), plain...))
	}
}

// TestCorpus needs $HZIP_CORPUS to name a folder, of any files.
func TestCorpus(t *testing.T) {
	if os.Getenv("HZIP_CORPUS") == "" {
		t.Skip("HZIP_CORPUS is not set")
	}
	paths, err := filepath.Glob(filepath.Join(os.Getenv("HZIP_CORPUS"), "[^.]*"))
	must(t, err)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			plain, err := os.ReadFile(path)
			must(t, err)
			sizes := checkLevels(t, plain)
			t.Log(sizes)
			if sizes[7] > sizes[6]*1.04 {
				t.Error("level 7 is more than 4% larger than level 6")
			}
			checkStream(t, codec.Encode(nil, plain), plain)
		})
	}
}

// notLargerThan lists for each level those that it must not exceed by 1%. Levels 7 and 8 decide from
// samples, and so may lose a little to level 6.
var notLargerThan = map[int][]int{6: {5}, 7: {5}, 8: {5, 7}, 9: {5, 6, 7, 8}}

// checkLevels checks that each level round-trips, and keeps to that order. It returns their sizes in per cent.
func checkLevels(t *testing.T, plain []byte) map[int]float64 {
	sizes := map[int]float64{}
	const slack = 0.03 // per cent of the input, for data that shrinks to almost nothing
	for _, level := range []int{1, 2, 5, 6, 7, 8, 9} {
		stream := codec.Encode(nil, plain, codec.WithLevel(level))
		wantDecode(t, stream, plain)
		sizes[level] = percent(stream, plain)
		for _, lower := range notLargerThan[level] {
			if sizes[level] > sizes[lower]*1.01+slack {
				t.Errorf("of %d bytes, level %d takes %.3f%%, and level %d %.3f%%", len(plain), level, sizes[level], lower, sizes[lower])
			}
		}
	}
	return sizes
}

func percent(stream, plain []byte) float64 { return 100 * float64(len(stream)) / float64(len(plain)) }
