package block

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

const defaultLevel = 5

// batch returns the payloads for src, having checked that all kernels give the same ones, and
// that each decodes alone.
func (b bank) batch(t *testing.T, src []byte, level int) (payloads [][]byte, kinds []Kind) {
	t.Helper()
	want, blocks := b.encoders[0].EncodeBatch(nil, nil, src, level, 0)
	for i, e := range b.encoders {
		got, gotBlocks := e.EncodeBatch(nil, nil, src, level, 0)
		differs := func(c Coded) bool { return !bytes.Equal(got[c.Start:c.End], want[c.Start:c.End]) }
		if !slices.Equal(gotBlocks, blocks) || slices.ContainsFunc(blocks, differs) { // what lies between them is undefined
			t.Fatalf("%s encodes a batch otherwise", kernel.Available()[i].Name)
		}
	}
	for _, c := range blocks {
		payload := want[c.Start:c.End]
		got, err := b.decode(t, c.Kind, payload, c.Plain)
		if err != nil || !bytes.Equal(got, src[:c.Plain]) {
			t.Fatalf("block %d has other bytes, or %v", len(payloads), err)
		}
		payloads, kinds, src = append(payloads, payload), append(kinds, c.Kind), src[c.Plain:]
	}
	return payloads, kinds
}

// batchSize returns the size of all payloads for src.
func (e *Encoder) batchSize(src []byte, level int) (size int) {
	_, blocks := e.EncodeBatch(nil, nil, src, level, 0)
	for _, c := range blocks {
		size += c.End - c.Start
	}
	return size
}

// failuresOf returns how often in a row a search has run in vain.
func (e *Encoder) failuresOf(search searches) int {
	return e.memory.failures[bits.TrailingZeros(uint(search))].inARow
}

func TestABatchDoesNotDependOnTheOneBefore(t *testing.T) {
	used := newBank(t)
	for _, kind := range synth.Kinds {
		src := kind.Make(2*MaxSize+5000, 3)
		for _, level := range []int{defaultLevel, 7} {
			coded, blocks := NewEncoder(kernel.Best()).EncodeBatch(nil, nil, src, level, 0)
			var want []byte
			for _, c := range blocks {
				want = append(want, coded[c.Start:c.End]...)
			}
			for range 2 {
				if got, _ := used.batch(t, src, level); !bytes.Equal(slices.Concat(got...), want) {
					t.Errorf("%s: at level %d a used encoder gives other bytes than a new one", kind.Name, level)
				}
			}
		}
	}
}

func TestALayoutGoesOnInPhase(t *testing.T) {
	b := newBank(t)
	for _, width := range []int{3, 7, 12, 50} {
		src := synth.Walks(4*MaxSize, 1, width)
		payloads, _ := b.batch(t, src, defaultLevel)
		for i, payload := range payloads {
			if len(payload) > len(payloads[0])+MaxSize/100 {
				t.Errorf("width %d: block %d takes %d bytes, and the first %d", width, i, len(payload), len(payloads[0]))
			}
		}
	}
}

// Each kind follows each other one, as the files of a tar do.
func TestAChangeOfDataIsNoticed(t *testing.T) {
	little := binary.LittleEndian
	kinds := map[string][]byte{
		"text":     synth.Prose(MaxSize, 1),
		"log":      synth.Log(MaxSize, 1),
		"noise":    synth.Noise(MaxSize, 1),
		"weights":  synth.Weights(MaxSize, 1, little),
		"series":   synth.Series(MaxSize, 1, little),
		"counter":  synth.Counter(MaxSize, 1, 16, little),
		"mono":     synth.Samples(MaxSize, 1, 1, little),
		"stereo":   synth.Samples(MaxSize, 1, 2, little),
		"shifted":  synth.Samples(MaxSize+1, 1, 2, little)[1:],
		"pixels":   synth.Image(MaxSize, 1, 700, 3, 1),
		"12 bytes": synth.Table(MaxSize, 1, 12),
	}
	e := NewEncoder(kernel.Best())
	// Level 7 does better on a block alone, which gets its thorough search.
	for level, slack := range map[int]int{defaultLevel: MaxSize / 32, 7: MaxSize / 30} {
		alone := map[string]int{}
		for name, data := range kinds {
			alone[name] = e.batchSize(data, level)
		}
		for name, second := range kinds {
			for before, first := range kinds {
				if size := e.batchSize(slices.Concat(first, second), level) - alone[before]; size > alone[name]+slack {
					t.Errorf("level %d: %s takes %d bytes after %s, and %d alone", level, name, size, before, alone[name])
				}
			}
		}
	}
}

// A second coding would cost time, and no test of sizes would show it.
func TestSteadyDataIsCodedOnce(t *testing.T) {
	for name, src := range map[string][]byte{
		"weights": synth.Weights(4*MaxSize, 1, binary.LittleEndian),
		"samples": synth.Samples(4*MaxSize, 1, 2, binary.LittleEndian),
		"points":  synth.Walks(4*MaxSize, 1, 12),
	} {
		e := NewEncoder(kernel.Best())
		e.EncodeBatch(nil, nil, src, defaultLevel, 0)
		if e.coder.rival != nil {
			t.Errorf("%s: coded twice", name)
		}
	}
}

func TestAShortBlockDoesNotTakeTheLayoutBefore(t *testing.T) {
	b, src := newBank(t), synth.Walks(2*MaxSize, 1, 48)
	image := synth.Image(2*MaxSize, 1, 5000, 3, 1)
	for _, level := range []int{defaultLevel, 7, 8} {
		for _, tail := range []int{2, 40, 4200, 9000} {
			b.batch(t, src[:MaxSize+tail], level)
			b.batch(t, image[:MaxSize+tail], level)
		}
	}
}

// kindsOf returns those of the blocks of one batch at the default level, and whether any was coded twice.
func kindsOf(src []byte) (kinds []Kind, isCodedTwice bool) {
	e := NewEncoder(kernel.Best())
	_, blocks := e.EncodeBatch(nil, nil, src, defaultLevel, 0)
	for _, c := range blocks {
		kinds = append(kinds, c.Kind)
	}
	return kinds, e.coder.rival != nil
}

func TestAPlanIsKeptOnlyWhileItServes(t *testing.T) {
	series := func() []byte { return synth.Series(MaxSize, 1, binary.LittleEndian) }
	withGaps := func(percent float64) []byte { return synth.WithGaps(series(), 1, synth.Noise(8, 1), percent) }
	for name, c := range map[string]struct {
		src  []byte
		last Kind
	}{
		"fewer gaps":              {slices.Concat(withGaps(30), withGaps(1)), Masked},
		"more gaps":               {slices.Concat(withGaps(30), withGaps(80)), Masked},
		"no more gaps":            {slices.Concat(withGaps(30), synth.Weights(MaxSize, 1, binary.LittleEndian)), Planes},
		"text after wide records": {slices.Concat(synth.Walks(MaxSize, 1, 40), synth.Prose(MaxSize, 1)), Huffman},
	} {
		if kinds, isCodedTwice := kindsOf(c.src); kinds[1] != c.last || isCodedTwice {
			t.Errorf("%s: the blocks are %v, and coded twice is %v", name, kinds, isCodedTwice)
		}
	}
}

func TestNumbersThatTakeAsMuchAsTheTextBeforeAreFound(t *testing.T) {
	decimals := synth.Numbers{Size: 8}.Floats(MaxSize, 1, 15, func(k float64) float64 { return k / 100 })
	if kinds, _ := kindsOf(slices.Concat(synth.Shuffled(slices.Repeat([]int{MaxSize / 64}, 64), 1), decimals)); kinds[1] != Scaled {
		t.Errorf("the blocks are %v", kinds)
	}
}

// A search costs time, and no test of sizes would show it.
func TestSearchesRest(t *testing.T) {
	textOf := func(symbols int) []byte { return synth.Shuffled(slices.Repeat([]int{MaxSize / symbols}, symbols), 1) }
	for name, c := range map[string]struct {
		symbols  []int
		searches int
	}{
		"on steady text":                 {[]int{32, 32, 32, 32}, 2},
		"on text whose size moves a bit": {[]int{128, 64, 128, 64}, 2},
		"but not after a great change":   {[]int{4, 128, 4, 128}, 4},
	} {
		var src []byte
		for _, symbols := range c.symbols {
			src = append(src, textOf(symbols)...)
		}
		e := NewEncoder(kernel.Best())
		e.batchSize(src, defaultLevel)
		if got := e.failuresOf(layoutSearch); got != c.searches {
			t.Errorf("%s: %d searches, want %d", name, got, c.searches)
		}
	}
}

func TestTheDefaultLeavesASmallBlockUnmasked(t *testing.T) {
	e, src := NewEncoder(kernel.Best()), synth.Regions(smallBlock, 1)
	for _, c := range []struct {
		size, level int
		want        Kind
	}{{smallBlock - 1, defaultLevel, Predicted}, {smallBlock, defaultLevel, Masked}, {smallBlock - 1, 6, Masked}} {
		if _, kind := e.encodeOne(src[:c.size], c.level); kind != c.want {
			t.Errorf("%d bytes are %v at level %d", c.size, kind, c.level)
		}
	}
}

func TestLongRunsNeedNoMask(t *testing.T) {
	// Huffman coding alone takes the long runs as well as a mask does.
	padded := synth.WithBorder(synth.Prose(MaxSize, 1), 1, []byte{0}, 2048, 900, 500)
	if kinds, _ := kindsOf(padded); kinds[0] != Huffman {
		t.Errorf("padded text is %v", kinds[0])
	}
}

func TestATinyBlockOfTextIsCodedOnce(t *testing.T) {
	for level := MinLevel; level <= defaultLevel; level++ {
		e := NewEncoder(kernel.Best())
		if e.batchSize(synth.Prose(1000, 1), level); e.coder.rival != nil {
			t.Errorf("level %d codes it twice", level)
		}
	}
}
