package sequence

import (
	"bytes"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

func TestACodeIsKeptWhileItFits(t *testing.T) {
	const long, short = 30000, 1500
	// letters has 16 common values, of which the first is heavier by so many percent of all.
	letters := func(n, heavier int, seed uint64) []byte {
		counts := []int{n/4 + n*heavier/100, n / 4, n / 8, n / 8}
		counts = append(counts, slices.Repeat([]int{(n/4 - n*heavier/100) / 12}, 12)...)
		return synth.Shuffled(counts, seed)
	}
	for name, c := range map[string]struct {
		first, second []byte
		drift         int
		kept          bool
	}{
		"more of the same":       {letters(long, 0, 1), letters(long, 1, 2), 16, true},
		"no drift allowed":       {letters(long, 0, 1), letters(long, 1, 2), 0, false},
		"cheaper bytes":          {letters(long, 0, 1), letters(long, 10, 2), 16, false},
		"dearer bytes":           {letters(long, 10, 1), letters(long, 0, 2), 16, false},
		"a short plane may move": {letters(short, 0, 1), letters(short, 10, 2), 16, true},
		"a byte without a code":  {letters(long, 0, 1), append(letters(long, 1, 2), 200), 16, false},
		"after raw bytes":        {synth.Noise(long, 1), letters(long, 0, 2), 16, false},
	} {
		effort, e, m := sampled, NewEncoder(kernel.Best()), new(Memory)
		effort.Drift = c.drift
		e.EncodeWith(nil, c.first, &effort, m)
		if kept := e.stillFits(m, c.second, &effort); kept != c.kept {
			t.Errorf("%s: kept is %v", name, kept)
		}
		coded := slices.Grow(e.EncodeWith(nil, c.second, &effort, m), kernel.Slack)
		got := make([]byte, len(c.second))
		if _, err := NewDecoder(kernel.Best()).Decode(got, coded); err != nil || !bytes.Equal(got, c.second) {
			t.Errorf("%s: other bytes, or %v", name, err)
		}
	}
}

// A code with spare places can be kept when a new byte occurs.
func TestSpareCodesAreOnlyForLongTexts(t *testing.T) {
	e := NewEncoder(kernel.Best())
	effort := Effort{Stride: 19, Piece: 1 << 20, RunStride: 128, MinRun: 64, SpareCodes: true}
	for _, c := range []struct {
		symbols, size int
		wantsSpares   bool
	}{{64, segmentSize, true}, {64, segmentSize / 2, false}, {4, segmentSize, false}} {
		var m Memory
		e.EncodeWith(nil, synth.Shuffled(slices.Repeat([]int{c.size / c.symbols}, c.symbols), 1), &effort, &m)
		if got := m.code.Covers(kernel.Best(), []byte{200}, new(kernel.ByteSet)); got != c.wantsSpares {
			t.Errorf("%+v: a new byte has a code: %v", c, got)
		}
	}
}

func TestAHeaderDoesNotLengthenTheCodeOfTwoValues(t *testing.T) {
	const header = "a header, of other bytes"
	effort := &Effort{Stride: 19, Piece: 32 << 10, TableCost: 1024, RunStride: 128, MinRun: 64}
	e, values := NewEncoder(kernel.Best()), synth.Shuffled([]int{30000, 30000}, 1)
	alone := len(e.Encode(nil, values, effort))
	if size := len(e.Encode(nil, append([]byte(header), values...), effort)); size > alone+2*len(header) {
		t.Errorf("%d bytes with the header, and %d without", size, alone)
	}
}
