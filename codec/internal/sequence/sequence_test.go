package sequence

import (
	"bytes"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

var (
	exact   = Effort{Stride: 1, Piece: 4 << 10, TableCost: 32, RunStride: 16, MinRun: 40}
	sampled = Effort{Stride: 19, Piece: 32 << 10, TableCost: 1024, MinSaving: 12, RunStride: 128, MinRun: 64}
)

// roundTrip returns the sequence for src, how many runs it lists, and the mode of its first segment.
func roundTrip(t *testing.T, src []byte, effort Effort) (coded []byte, runs int, first mode) {
	t.Helper()
	coded = slices.Grow(NewEncoder(kernel.Best()).Encode(nil, src, &effort), kernel.Slack)
	got := make([]byte, len(src))
	if rest, err := NewDecoder(kernel.Best()).Decode(got, coded); err != nil || len(rest) > 0 || !bytes.Equal(got, src) {
		t.Fatalf("got other bytes, %d more, or %v", len(rest), err)
	}
	runs, rest, _ := Number(coded)
	for range runs {
		_, rest, _ = nextRun(rest)
	}
	header, _, _ := Number(rest)
	return coded, runs, mode(header % (1 << modeBits))
}

func TestEachKindOfDataGetsItsMode(t *testing.T) {
	almostNoise := slices.Repeat([]int{200}, 246) // which could save 0.7%
	for name, c := range map[string]struct {
		src    []byte
		effort Effort
		runs   int
		mode   mode
	}{
		"text":                   {synth.Text(50000, 1), sampled, 0, newCode},
		"noise":                  {synth.Noise(50000, 1), exact, 0, raw},
		"too small a saving":     {synth.Shuffled(almostNoise, 1), sampled, 0, raw},
		"the same, with care":    {synth.Shuffled(almostNoise, 1), Effort{Stride: 1, Piece: 1 << 17, RunStride: 16, MinRun: 40}, 0, newCode},
		"too short for a run":    {[]byte("aaaaaaaaaa"), exact, 0, repeat},
		"a tiny input's run":     {slices.Concat([]byte("xy"), make([]byte, 17), []byte("z")), sampled, 1, raw},
		"a long run":             {slices.Concat(synth.Text(5000, 1), make([]byte, 900), synth.Text(5000, 2)), sampled, 1, newCode},
		"a run not worth a copy": {slices.Concat(synth.Text(50000, 1), make([]byte, 300), synth.Text(5000, 2)), sampled, 0, newCode},
	} {
		if _, runs, mode := roundTrip(t, c.src, c.effort); runs != c.runs || mode != c.mode {
			t.Errorf("%s: %d runs and mode %d, want %d and %d", name, runs, mode, c.runs, c.mode)
		}
	}
}

func TestRunsAreFoundToTheByte(t *testing.T) {
	for start := 1; start < 40; start++ {
		for _, length := range []int{80, 81, 255, 263, 264, 1000} {
			src := slices.Concat(synth.Text(start, 1), make([]byte, length), synth.Text(50, 2))
			if runs, total := findRuns(nil, src, 16, 40); !slices.Equal(runs, []run{{start, start + length}}) || total != length {
				t.Fatalf("%d bytes at %d are found as %v", length, start, runs)
			}
		}
	}
}

func TestRegionsEndWhereTheStatisticsChange(t *testing.T) {
	alphabet := func(first, n int) []byte { return synth.Shuffled(append(make([]int, first), n/4, n/4, n/4, n/4), 1) }
	for _, want := range [][]int{{64 << 10}, {12 << 10, 40 << 10}, {4 << 10, 4 << 10, 20 << 10}} {
		var src []byte
		for i, size := range want {
			src = append(src, alphabet(4*i, size)...)
		}
		var got []int
		for _, p := range NewEncoder(kernel.Best()).regionFinder.find(src, 1, &exact) {
			got = append(got, p.size)
		}
		if !slices.Equal(got, want) {
			t.Errorf("the regions are %v, want %v", got, want)
		}
	}
}

func TestAByteThatTheSampleMissesGetsACode(t *testing.T) {
	for at := 0; at < 100000; at += 9973 {
		src := synth.Text(100000, 1)
		src[at] = 0xFE
		if coded, _, _ := roundTrip(t, src, sampled); len(coded) > len(src)*2/3 {
			t.Errorf("with a rare byte at %d, text takes %d bytes", at, len(coded))
		}
	}
}

func TestMalformedSequencesAreRefused(t *testing.T) {
	for name, src := range map[string]string{
		"no run count": "", "an empty run": "\x01\x00\x00a", "too long a run": "\x01\x02\x03a", "a padded number": "\x80\x00",
		"too few literals": "\x00\x00abc", "too long a segment": "\x00\x14abcde", "no table": "\x00\x03\x00",
	} {
		if _, err := NewDecoder(kernel.Best()).Decode(make([]byte, 4), slices.Grow([]byte(src), kernel.Slack)); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
