package block

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

func numericData() map[string][]byte {
	return map[string][]byte{
		"weights": synth.Weights(4*MaxSize, 1, binary.LittleEndian),
		"samples": synth.Stereo(4*MaxSize, 1, 2),
		"noise":   synth.Noise(4*MaxSize, 1),
	}
}

// A parse would cost time, and no test of sizes would show it.
func TestLevel7ParsesOnlyTheFirstBlockOfSteadyNumbers(t *testing.T) {
	for name, src := range numericData() {
		e := NewEncoder(kernel.Best())
		e.batchSize(src, 7)
		if c := &e.carried; c.matches.parses != 1 || c.refined.count > 1 {
			t.Errorf("%s: parsed %d times, and searched thoroughly %d times", name, c.matches.parses, c.refined.count)
		}
	}
}

func TestLevel7FindsASecondCopyOfNumbers(t *testing.T) {
	e := NewEncoder(kernel.Best())
	for name, src := range numericData() {
		once := e.batchSize(src, 7)
		for _, copied := range [][]byte{src[:3*MaxSize], src[MaxSize+1001:], src[2*MaxSize+77:][:20000]} {
			if twice := e.batchSize(slices.Concat(src, copied), 7); twice > once+len(copied)/20 {
				t.Errorf("%s: a copy of %d bytes takes %d", name, len(copied), twice-once)
			}
		}
		// Here the copy is a small share of a block that is like the others.
		inside := slices.Concat(src[:3*MaxSize], src[MaxSize+12:][:MaxSize/4], src[3*MaxSize+MaxSize/4:])
		if size := e.batchSize(inside, 7); name != "samples" && size > once-MaxSize/16 {
			t.Errorf("%s: a quarter of a block that is a copy saves %d bytes", name, once-size)
		}
	}
}

func TestLevel7FindsTheFrameBefore(t *testing.T) {
	e, src := NewEncoder(kernel.Best()), synth.Video(MaxLongSize, 1, 640, 480, 60)
	if size, first := e.batchSize(src, 7), e.batchSize(src[:640*480], 7); size > first*5/2 {
		t.Errorf("%d bytes, of which the first frame takes %d", size, first)
	}
}

// The channels are alike while the note is loud. Later only a line's own past helps.
func TestLevel7SearchesAgainAsANoteFades(t *testing.T) {
	e := NewEncoder(kernel.Best())
	src := slices.Concat(synth.Stereo(MaxSize, 1, 2), synth.Samples(3*MaxSize, 1, 2, binary.LittleEndian)[:MaxSize], synth.Twins(MaxSize, 1, 2))
	e.batchSize(src, 7)
	if count := e.carried.refined.count; count < 2 || count > maxRefinements {
		t.Errorf("searched thoroughly %d times", count)
	}
	e.batchSize(src[:minRefined-1], 7)
	if e.carried.refined.count > 0 {
		t.Error("a small block was searched thoroughly")
	}
}

func TestLevel7FindsAPhotographThatStartsLateInABlock(t *testing.T) {
	e, photo := NewEncoder(kernel.Best()), synth.Image(3*MaxSize, 1, 700, 3, 1)
	for early := 1000; early < MaxSize/2; early += 3000 {
		src := slices.Concat(synth.Noise(MaxSize-early, 1), photo)
		if size, alone := e.batchSize(src, 7), e.batchSize(photo, 7); size > MaxSize+alone+alone/5 {
			t.Errorf("with %d bytes in the first block it takes %d, and alone %d", early, size-MaxSize+early, alone)
		}
	}
}
