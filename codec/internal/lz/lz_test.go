package lz

import (
	"bytes"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz/token"
	"github.com/hzip/hzip/codec/internal/reference"
	"github.com/hzip/hzip/codec/internal/sequence"
	"github.com/hzip/hzip/codec/internal/synth"
)

var testEffort = &Effort{
	Parse: Priced, LazyDepth: 3, PricedDepth: 8,
	Streams: sequence.Effort{Stride: 1, Piece: kernel.WindowSize, RunStride: 16, MinRun: 40},
}

func newEncoder() *Encoder { return NewEncoder(kernel.Best(), sequence.NewEncoder(kernel.Best())) }

// checkParses holds each parse of src to its contract, and returns their sizes.
func checkParses(t *testing.T, e *Encoder, src []byte) (sizes []int) {
	check := func(payload []byte) {
		at := 0
		for _, m := range e.found {
			start := at + int(m.Literals)
			at = start + int(m.Length)
			if back := int(m.Offset); m.Length < token.MinLength || back < 1 || back > start || at > len(src) ||
				!bytes.Equal(src[start:at], src[start-back:at-back]) {
				t.Fatalf("parse %d of %d bytes has %+v at %d", len(sizes)+1, len(src), m, start)
			}
		}
		const kind = 6
		if got, err := reference.Payload(kind, payload, len(src)); err != nil || !bytes.Equal(got, src) {
			t.Fatalf("parse %d of %d bytes gives other bytes, or %v", len(sizes)+1, len(src), err)
		}
		sizes = append(sizes, len(payload))
	}
	e.Probe(src, len(src)/2)
	check(e.Encode(nil, testEffort))
	e.Improve(testEffort, check)
	return sizes
}

func TestMatchesAreTrueAndLieInTheBlock(t *testing.T) {
	e := newEncoder() // shared, so that each block meets the remains of the last
	for _, kind := range synth.Kinds {
		for _, n := range []int{kernel.WindowSize, 1, 4, 9, 13, 300, 5000} {
			checkParses(t, e, kind.Make(n, uint64(n)))
		}
	}
}

func TestEachParseBeatsTheOneBefore(t *testing.T) {
	for _, src := range [][]byte{synth.Prose(100000, 1), synth.Log(100000, 1)} {
		if sizes := checkParses(t, newEncoder(), src); sizes[1] >= sizes[0] || sizes[2] >= sizes[1] {
			t.Errorf("the sizes are %v", sizes)
		}
	}
}

func TestARepeatIsFoundAtAnyDistance(t *testing.T) {
	twice := synth.Noise(2000, 1)
	for _, distance := range []int{2000, 65535, 65536, 65537, kernel.WindowSize - 2000} {
		src := slices.Concat(twice, make([]byte, distance-len(twice)), twice)
		if sizes := checkParses(t, newEncoder(), src); slices.Min(sizes) > len(twice)+100 {
			t.Errorf("at a distance of %d the sizes are %v", distance, sizes)
		}
	}
}

func TestNoiseIsNotWorthEncoding(t *testing.T) {
	e := newEncoder()
	if noise := synth.Noise(100000, 1); e.Probe(noise, len(noise)) || !e.Probe(synth.Prose(100000, 1), 60000) {
		t.Error("Probe does not tell noise from prose")
	}
}

func TestAParseDoesNotDependOnTheBlockBefore(t *testing.T) {
	used, src := newEncoder(), synth.Prose(30000, 1)
	checkParses(t, used, synth.Prose(kernel.WindowSize, 1))
	if got, want := checkParses(t, used, src), checkParses(t, newEncoder(), src); !slices.Equal(got, want) {
		t.Errorf("the sizes are %v, and from a new encoder %v", got, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("one fish, two fish, red fish"), uint8(1))
	f.Add(synth.NearCopies(600, 1, 7, 20), uint8(200))
	e := newEncoder()
	f.Fuzz(func(t *testing.T, unit []byte, repeats uint8) {
		if src := bytes.Repeat(unit, int(repeats)); len(src) > 0 {
			checkParses(t, e, src[:min(len(src), kernel.WindowSize)])
		}
	})
}
