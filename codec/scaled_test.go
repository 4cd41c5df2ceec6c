package codec_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// A walk with steps of up to 15 takes five bits for each number.
const walkStep, walkBits = 15, 5

var everyNumber = []synth.Numbers{{Size: 8}, {Size: 8, BigEndian: true}, {Size: 4}, {Size: 4, BigEndian: true}}

// bitsEach returns what a number takes, after a header.
func bitsEach(t *testing.T, header int, plain []byte, size, level int) float64 {
	return sizeAfter(t, header, plain, level) / 100 * float64(header+len(plain)) * 8 / float64(len(plain)/size)
}

func hundredths(k float64) float64 { return k / 100 }

func TestScaledNumbersAreFoundInEveryFormatAndAtAnyPhase(t *testing.T) {
	const n = 2 * blockSize
	for _, numbers := range everyNumber {
		floats := func(value func(float64) float64) []byte { return numbers.Floats(n, 1, walkStep, value) }
		for name, c := range map[string]struct {
			plain       []byte
			corrections float64 // bits
		}{
			"decimals":           {floats(hundredths), 0},
			"large decimals":     {floats(func(k float64) float64 { return (k + 54321) / 10 }), 0},
			"multiples of 0.005": {floats(func(k float64) float64 { return k / 200 }), 0},
			"computed decimals":  {floats(func(k float64) float64 { return k * 0.1 }), 0},
			"255ths":             {floats(func(k float64) float64 { return k / 255 }), 0},
			"a binary step":      {floats(func(k float64) float64 { return k / 32768 }), 0},
			"a step and a zero":  {floats(func(k float64) float64 { return float64(k*math.Pi/100) + 273.15 }), 2},
			"timestamps":         {numbers.Multiples(n, 1, walkStep, 1_700_000_007, 60_000), 0},
		} {
			for _, header := range []int{0, 1, 2, 3, 4, 5, 6, 7, 131} {
				level := []int{5, 3, 6, 7, 9}[header%5]
				if got := bitsEach(t, header, c.plain, numbers.Size, level); got > walkBits+0.6+c.corrections {
					t.Errorf("%s as %+v after %d bytes: %.2f bits each at level %d", name, numbers, header, got, level)
				}
			}
		}
	}
}

func TestWideDecimalsAndColumnsAreFound(t *testing.T) {
	numbers := synth.Numbers{Size: 8}
	if got := bitsEach(t, 0, numbers.Floats(blockSize, 1, 1<<29, func(k float64) float64 { return k / 1e9 }), 8, 5); got > 32 {
		t.Errorf("nine places take %.1f bits", got)
	}
	var table []byte
	x, y := numbers.Floats(blockSize, 1, walkStep, hundredths), numbers.Floats(blockSize, 2, walkStep, func(k float64) float64 { return (k + 9e4) / 100 })
	for at := 0; at < blockSize; at += 8 {
		table = append(append(table, x[at:at+8]...), y[at:at+8]...)
	}
	if got := bitsEach(t, 0, table, 8, 5); got > walkBits+0.6 {
		t.Errorf("two columns take %.1f bits", got)
	}
}

func TestALongHeaderCostsOnlyItsOwnBlock(t *testing.T) {
	plain := synth.Numbers{Size: 8}.Floats(3*blockSize, 1, walkStep, hundredths)
	for header := 5000; header < blockSize; header += 15001 {
		whole := slices.Concat(synth.Text(header, 1), plain)
		if blocks := blocksOf(t, codec.Encode(nil, whole)); blocks["scaled"] < 3 {
			t.Errorf("after %d bytes the blocks are %v", header, blocks)
		}
	}
}

// Read in another phase or byte order, whole minutes in nanoseconds have a common divisor too.
func TestTimestampsAreFoundInEveryPhase(t *testing.T) {
	var plain []byte
	r, minute := rand.New(rand.NewPCG(1, 2)), uint64(16_305_120)
	for len(plain) < 32*blockSize {
		minute += uint64(r.IntN(20) / 19)
		plain = binary.LittleEndian.AppendUint64(plain, minute*60e9)
	}
	aligned := len(codec.Encode(nil, plain))
	for header := 1; header < 8; header++ {
		if got := len(codec.Encode(nil, plain[header:])); got > aligned+aligned/20 {
			t.Errorf("without the first %d bytes they take %d, and with them %d", header, got, aligned)
		}
	}
}

func TestOddValuesCostLittle(t *testing.T) {
	for _, numbers := range everyNumber {
		bitsOf := func(x float64) uint64 {
			if numbers.Size == 4 {
				return uint64(math.Float32bits(float32(x)))
			}
			return math.Float64bits(x)
		}
		for name, odd := range map[string][]uint64{
			"NaNs":           {0x7FF800007FC00000},
			"infinities":     {bitsOf(math.Inf(1)), bitsOf(math.Inf(-1))},
			"negative zeros": {bitsOf(math.Copysign(0, -1))},
			"netCDF's fill":  {bitsOf(9.969209968386869e36)},
			"-9999":          {bitsOf(-9999)},
			"other floats":   {bitsOf(math.Pi), bitsOf(math.E)},
		} {
			for every, extraBits := range map[int]float64{5: 1.3, 300: 0.9} {
				if name == "other floats" && every == 5 {
					continue // no longer a few
				}
				numbers.OddOnes, numbers.OddEvery = odd, every
				plain := numbers.Floats(2*blockSize, 1, walkStep, hundredths)
				if got := bitsEach(t, 0, plain, numbers.Size, 5); got > walkBits+0.6+extraBits {
					t.Errorf("%s in %+v: %.2f bits each", name, numbers, got)
				}
			}
		}
	}
	missingTimes := synth.Numbers{Size: 8, OddOnes: []uint64{1 << 63, 0, 1_700_000_000_000_000_123}, OddEvery: 20}
	if got := bitsEach(t, 0, missingTimes.Multiples(2*blockSize, 1, walkStep, 17e17, 1e9), 8, 5); got > walkBits+2 {
		t.Errorf("timestamps with odd ones: %.2f bits each", got)
	}
}

func TestAColumnMayHaveAnotherScaleThanTheOneBefore(t *testing.T) {
	numbers := synth.Numbers{Size: 8}
	var plain []byte
	for _, divisor := range []float64{1e4, 10, 1e6, 8} {
		plain = append(plain, numbers.Floats(blockSize, 1, walkStep, func(k float64) float64 { return k / divisor })...)
	}
	if got := bitsEach(t, 0, plain, 8, 5); got > walkBits+0.6 {
		t.Errorf("%.2f bits each", got)
	}
}

func TestScaledBlocksAreSearchedEditedAndRecovered(t *testing.T) {
	plain := synth.Numbers{Size: 8}.Floats(3*blockSize, 1, walkStep, hundredths)
	checkEveryUse(t, plain, "scaled")
	checkAsPart(t, "scaled-part", 6000)
}

func goldenStream(t *testing.T, name string) []byte {
	files := goldenFiles(t, "accept")
	return files[slices.IndexFunc(files, func(f goldenFile) bool { return f.name == fmt.Sprint(name, ".hzip") })].stream
}
