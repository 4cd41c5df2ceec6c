package codec_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// madeUpInputs are regular enough for every way of coding them to do very well or very badly.
func madeUpInputs() map[string]func(n int) []byte {
	inputs := map[string]func(n int) []byte{
		"edges":            func(n int) []byte { return synth.Edges(n, 1) },
		"grid":             func(n int) []byte { return synth.Grid(n, 1, 300) },
		"twins":            func(n int) []byte { return synth.Twins(n, 1, 2) },
		"big-endian count": func(n int) []byte { return synth.Counter(n, 1, 1, binary.BigEndian) },
		"mixed":            func(n int) []byte { return synth.Mixed(n, 1, 100000) },
	}
	for _, shape := range [][3]int{{1, 4, 0}, {6, 8, 0}, {6, 8, 3}, {1, 8, 0}, {1, 2, 0}, {3, 4, 0}, {2, 8, 100}, {8, 8, 0}, {5, 2, 1}, {1, 3, 0}} {
		inputs[fmt.Sprint("counters", shape)] = func(n int) []byte { return synth.Counters(n, 1, shape[0], shape[1], shape[2]) }
	}
	for _, kind := range synth.Kinds {
		inputs[kind.Name] = func(n int) []byte { return kind.Make(n, uint64(n%97)) }
	}
	return inputs
}

func TestHigherLevelsAreNotLarger(t *testing.T) {
	for name, make := range madeUpInputs() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, n := range []int{4000, 30000, 2*blockSize + 5000} {
				checkLevels(t, make(n))
			}
		})
	}
	checkLevels(t, synth.Counters(1<<20, 1, 6, 8, 0))
	checkLevels(t, synth.Video(1<<20, 1, 640, 480, 5))
}

func TestRepeatsAreFoundAfterNoiseAndInIt(t *testing.T) {
	noise, prose := synth.Noise(32<<10, 1), synth.Log(96<<10, 1)
	for level := codec.LevelRepeats; level <= codec.LevelSmallest; level++ {
		size := func(parts ...[]byte) int {
			return len(codec.Encode(nil, slices.Concat(parts...), codec.WithLevel(level)))
		}
		if both, apart := size(noise, prose), size(noise)+size(prose); both > apart+apart/20 {
			t.Errorf("level %d: noise and then text take %d bytes, and apart %d", level, both, apart)
		}
		for _, before := range []int{0, 20000} {
			twice := synth.Noise(3000, 2)
			if got := size(noise[:before], twice, twice); got > before+3000+200 {
				t.Errorf("level %d: 3,000 random bytes twice, after %d others, take %d", level, before, got)
			}
		}
	}
}
