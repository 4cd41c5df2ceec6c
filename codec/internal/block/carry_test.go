package block

import (
	"bytes"
	"encoding/binary"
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

func TestABatchDoesNotDependOnTheOneBefore(t *testing.T) {
	used := newBank(t)
	for _, kind := range synth.Kinds {
		src := kind.Make(2*MaxSize+5000, 3)
		want, _ := NewEncoder(kernel.Best()).EncodeBatch(nil, nil, src, defaultLevel, 0)
		for range 2 {
			if got, _ := used.batch(t, src, defaultLevel); !bytes.Equal(slices.Concat(got...), want) {
				t.Errorf("%s: a used encoder gives other bytes than a new one", kind.Name)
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
	for name, second := range kinds {
		alone, _ := e.encodeOne(second, defaultLevel)
		for before, first := range kinds {
			_, blocks := e.EncodeBatch(nil, nil, slices.Concat(first, second), defaultLevel, 0)
			if size := blocks[1].End - blocks[1].Start; size > len(alone)+MaxSize/40 {
				t.Errorf("%s takes %d bytes after %s, and %d alone", name, size, before, len(alone))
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
		if e.rival != nil || e.planes.Change > MaxSize/changeShare {
			t.Errorf("%s: coded twice, or seen to change by %d bytes", name, e.planes.Change)
		}
	}
}
