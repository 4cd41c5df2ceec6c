package block

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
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
		if parses, thorough := e.failuresOf(matchSearch), e.failuresOf(thoroughSearch); parses != 1 || thorough > 1 {
			t.Errorf("%s: parsed %d times, and searched thoroughly %d times", name, parses, thorough)
		}
	}
}

func TestASecondCopyOfNumbersIsFound(t *testing.T) {
	checkSecondCopy(t, 7)
	checkSecondCopy(t, 8)
}

func checkSecondCopy(t *testing.T, level int) {
	e := NewEncoder(kernel.Best())
	for name, src := range numericData() {
		once := e.batchSize(src, level)
		for _, copied := range [][]byte{src[:3*MaxSize], src[MaxSize+1001:], src[2*MaxSize+77:][:20000]} {
			if twice := e.batchSize(slices.Concat(src, copied), level); twice > once+len(copied)/20 {
				t.Errorf("%s: a copy of %d bytes takes %d", name, len(copied), twice-once)
			}
		}
		// Here the copy is a small share of a block that is like the others.
		inside := slices.Concat(src[:3*MaxSize], src[MaxSize+12:][:MaxSize/4], src[3*MaxSize+MaxSize/4:])
		if size := e.batchSize(inside, level); name != "samples" && size > once-MaxSize/16 {
			t.Errorf("%s: a quarter of a block that is a copy saves %d bytes", name, once-size)
		}
	}
}

// The second frame starts in mid-block, where matches may still lose.
func TestLevel7FindsTheFrameBefore(t *testing.T) {
	e := NewEncoder(kernel.Best())
	for height := 420; height <= 520; height += 20 {
		src := synth.Video(MaxLongSize, 1, 640, height, 60)
		if size, first := e.batchSize(src, 7), e.batchSize(src[:640*height], 7); size > first*5/2 {
			t.Errorf("frames of %d rows take %d bytes, of which the first takes %d", height, size, first)
		}
	}
}

// The channels are alike while the note is loud. Later only a line's own past helps.
func TestLevel7SearchesAgainAsANoteFades(t *testing.T) {
	e := NewEncoder(kernel.Best())
	src := slices.Concat(synth.Stereo(MaxSize, 1, 2), synth.Samples(3*MaxSize, 1, 2, binary.LittleEndian)[:MaxSize], synth.Twins(MaxSize, 1, 2))
	e.batchSize(src, 7)
	if count := e.failuresOf(thoroughSearch); count < 2 {
		t.Errorf("searched thoroughly %d times", count)
	}
}

// Records lose to matches for as long as the copies last. That says nothing about the numbers after them.
func TestLevel7FindsRecordsAgainAfterCopies(t *testing.T) {
	e := NewEncoder(kernel.Best())
	for name, src := range numericData() {
		first, rest := src[:2*MaxSize], src[2*MaxSize:]
		for _, pieceSize := range []int{MaxSize / 4, MaxSize} {
			var doubled []byte
			for piece := range slices.Chunk(first, pieceSize) {
				doubled = slices.Concat(doubled, piece, piece)
			}
			for _, copies := range [][]byte{doubled, slices.Repeat(first[:pieceSize], 4*MaxSize/pieceSize)} {
				apart := e.batchSize(copies, 7) + e.batchSize(rest, 7)
				if together := e.batchSize(slices.Concat(copies, rest), 7); together > apart+apart/100 {
					t.Errorf("%s: %d bytes after copies of %d, and %d apart from them", name, together, pieceSize, apart)
				}
			}
		}
	}
}

// reads returns FASTQ records of one length, whose qualities fall slowly.
func reads(n int) (data []byte) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := 0; len(data) < n; i++ {
		data = fmt.Appendf(data, "@instrument:1:1101:%04d:%04d/1\n", r.IntN(10000), i/8)
		for range 100 {
			data = append(data, "ACGT"[r.IntN(4)])
		}
		data = append(data, "\n+\n"...)
		quality := byte('i')
		for range 100 {
			if r.IntN(4) == 0 {
				quality--
			}
			data = append(data, quality)
		}
		data = append(data, '\n')
	}
	return data[:n]
}

// Each such search takes nearly as long as the parse.
func TestLevel7StopsRefiningRecordsThatLoseToMatches(t *testing.T) {
	e := NewEncoder(kernel.Best())
	e.batchSize(reads(MaxLongSize), 7)
	if count := e.failuresOf(thoroughSearch); count != 1 {
		t.Errorf("searched thoroughly %d times", count)
	}
}

func TestLevel7PrefersRowsToAMaskThatWouldShiftThem(t *testing.T) {
	scan := synth.WithBorder(synth.Image(MaxSize, 1, 512, 1, 2), 1, []byte{0x18, 0xFC}, 512, 170, 10)
	e := NewEncoder(kernel.Best())
	for level, want := range map[int]Kind{defaultLevel: Masked, 7: Predicted} {
		if _, kind := e.encodeOne(scan, level); kind != want {
			t.Errorf("level %d: the scan is %v", level, kind)
		}
	}
}

func TestLevel8SearchesForAPlanAsOftenAsLevel7(t *testing.T) {
	// The second half takes as much in the first half's plan, but far less with rows.
	flat := synth.Walks(MaxLongSize, 1, 1)
	src := slices.Concat(flat, synth.Image(MaxLongSize, 1, 700, 1, 1))
	e := NewEncoder(kernel.Best())
	apart := e.batchSize(src[:MaxLongSize], 7) + e.batchSize(src[MaxLongSize:], 7)
	if together := e.batchSize(src, 8); together > apart+apart/100 {
		t.Errorf("level 8 takes %d bytes, and level 7 %d", together, apart)
	}
}
