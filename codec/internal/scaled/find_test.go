package scaled

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

const blockSize, walkStep = 128 << 10, 15

func hundredths(k float64) float64 { return k / 100 }

func bits32(x float32) uint64 { return uint64(math.Float32bits(x)) }

// A findCase is numbers, and the parts that the scale which is found must make of them.
type findCase struct {
	name       string
	data       []byte
	stepSample int
	// width is that of the integers, or 0 if no scale must be found.
	width int
	// These are the most per cent of the numbers that may be misfits, and that may need a correction.
	misfits, corrected float64
}

func findCases() []findCase {
	single, double := synth.Numbers{Size: 4}, synth.Numbers{Size: 8}
	floats := func(value func(float64) float64) []byte { return single.Floats(blockSize, 1, walkStep, value) }
	withOdd := func(numbers synth.Numbers, every int, odd ...uint64) synth.Numbers {
		numbers.OddOnes, numbers.OddEvery = odd, every
		return numbers
	}
	mostlyFill := synth.WithGaps(floats(hundredths), 1, []byte{0, 0, 0xF0, 0x7C}, 60)
	missingTimes := withOdd(double, 20, 1<<63).Multiples(blockSize, 1, walkStep, 17e17, 60e9)
	return []findCase{
		{name: "weights", data: synth.Noise(blockSize, 1)},
		{name: "decimals", data: floats(hundredths), width: 2},
		{name: "decimals with a common divisor", data: double.Floats(blockSize, 1, 1, func(k float64) float64 { return 35 * k / 1000 }), width: 1},
		{name: "decimals that were computed", data: floats(func(k float64) float64 { return float64(float32(k) * 3.28) }), width: 2},
		{name: "a few with more places", data: withOdd(single, 100, bits32(0.12345)).Floats(blockSize, 1, walkStep, hundredths), width: 2, misfits: 1.2},
		{name: "a high fill value", data: withOdd(single, 10, bits32(9999)).Floats(blockSize, 1, walkStep, hundredths), width: 2, misfits: 11},
		{name: "a low fill value", data: withOdd(single, 10, bits32(-9999)).Floats(blockSize, 1, walkStep, hundredths), width: 2, misfits: 11},
		{name: "mostly a fill value", data: mostlyFill, width: 2, misfits: 61},
		{name: "a header with a huge float", data: slices.Concat([]byte{0, 0, 0, 0x50}, floats(hundredths)), width: 2, misfits: 0.01},
		{name: "255ths", data: floats(func(k float64) float64 { return k / 255 }), width: 2},
		{name: "a free step and a zero", data: floats(func(k float64) float64 { return float64(k*math.Pi/100) + 273.15 }), width: 2, corrected: 50},
		{
			name: "a step that only a large sample shows", stepSample: 256, width: 2, misfits: 0.1, corrected: 25,
			data: single.Floats(blockSize, 1, 1000, func(k float64) float64 { return float64(k*0.0123456789) - 7.7 }),
		},
		{name: "times", data: double.Multiples(blockSize, 1, walkStep, 17e17, 60e9), width: 2},
		{name: "missing times", data: missingTimes, width: 2, misfits: 5.5},
		{name: "missing times after a header", data: missingTimes[3:], width: 2, misfits: 5.5},
	}
}

func TestTheScaleIsFound(t *testing.T) {
	for _, c := range findCases() {
		candidate, found := new(Finder).Find(c.data, 8, len(c.data)/2, c.stepSample)
		var parts Parts
		if !found || !parts.Split(kernel.Best(), c.data, &candidate.Scale) {
			if c.width > 0 {
				t.Errorf("%s: no scale", c.name)
			}
			continue
		}
		n := float64(len(parts.Corrections))
		misfits := 100 * float64(len(parts.Misfits)/candidate.Size) / n
		corrected := 100 - 100*float64(bytes.Count(parts.Corrections, []byte{0}))/n - misfits
		if parts.Width != c.width || misfits > c.misfits || corrected > c.corrected+1e-9 {
			t.Errorf("%s: %+v gives width %d, %.2f%% misfits and %.2f%% corrections", c.name, candidate.Scale, parts.Width, misfits, corrected)
		}
	}
}

func TestAScaleMayServeTheNextBlock(t *testing.T) {
	var f Finder
	numbers := synth.Numbers{Size: 8}
	first, _ := f.Find(numbers.Floats(blockSize, 1, walkStep, hundredths), 8, blockSize, 0)
	if !f.MayServe(numbers.Floats(blockSize, 2, walkStep, hundredths), &first.Scale) {
		t.Error("more of the same decimals lose the scale")
	}
	if f.MayServe(synth.Noise(blockSize, 1), &first.Scale) {
		t.Error("noise keeps the scale")
	}
}

// The estimate decides whether a scale is tried at all.
func TestTheEstimateSeesASteadyRise(t *testing.T) {
	var rising []byte
	element := kernel.Element{Size: 8}
	for i := range blockSize / 8 {
		rising = append(rising, make([]byte, 8)...)
		element.Store(rising[8*i:], math.Float64bits(float64(i*i+12345*i)/100))
	}
	if candidate, found := new(Finder).Find(rising, 8, blockSize, 0); !found || candidate.Bytes > blockSize/12 {
		t.Errorf("the estimate is %d bytes, and found is %v", candidate.Bytes, found)
	}
}
