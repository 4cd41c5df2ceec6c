package codec_test

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

func recoverAll(t tester, stream []byte) (plain []byte, gaps []codec.Gap) {
	t.Helper()
	var out bytes.Buffer
	must(t, codec.Recover(&out, bytes.NewReader(stream), func(g codec.Gap) { gaps = append(gaps, g) }))
	return out.Bytes(), gaps
}

func TestRecoverLeavesAWholeStreamAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain := drawPlain(t, 20000)
		got, gaps := recoverAll(t, drawStream(t, plain))
		wantBytes(t, got, plain)
		if gaps != nil {
			t.Fatalf("gaps: %v", gaps)
		}
	})
}

func TestRecoverLosesOnlyDamagedBlocks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{100, 5000, blockSize}).Draw(t, "block size")
		want := synth.Mixed(8*size, rapid.Uint64().Draw(t, "seed"), 2*size)
		stream, ends := chunked(t, want, size)
		damaged, starts := slices.Clone(stream), append([]int{6}, ends...)
		for range rapid.IntRange(1, 3).Draw(t, "faults") {
			at := starts[rapid.IntRange(0, 7).Draw(t, "block")] + rapid.IntRange(0, size).Draw(t, "at")
			junk := synth.Noise(rapid.IntRange(1, 2*size).Draw(t, "length"), 1)
			if rapid.Bool().Draw(t, "zeros") {
				clear(junk)
			}
			copy(damaged[min(at, ends[7]):ends[7]], junk)
		}
		var lost int64
		for i, end := range ends {
			if !bytes.Equal(damaged[starts[i]:end], stream[starts[i]:end]) {
				clear(want[i*size:][:size])
				lost += int64(size)
			}
		}
		got, gaps := recoverAll(t, damaged)
		wantBytes(t, got, want)
		for _, gap := range gaps {
			lost -= gap.Size
		}
		if lost != 0 {
			t.Fatalf("the gaps %v miss %d lost bytes", gaps, lost)
		}
	})
}

func TestRecoverFromEveryCut(t *testing.T) {
	plain := synth.Text(1000, 1)
	stream, ends := chunked(t, plain, 250)
	for cut := 6; cut < len(stream); cut++ {
		blocks, _ := slices.BinarySearch(ends, cut+1)
		got, gaps := recoverAll(t, stream[:cut])
		wantBytes(t, got, plain[:250*blocks])
		if len(gaps) != 1 || !gaps[0].Open {
			t.Fatalf("cut at %d: gaps %v", cut, gaps)
		}
	}
}

func TestRecoverFromEveryDamagedByte(t *testing.T) {
	stream, plain := everyKind(t)
	stream, plain = slices.Concat(appended(t, stream, []byte("more")), stream), slices.Concat(plain, []byte("more"), plain)
	for at := range stream {
		stream[at] ^= 0x55
		got, gaps := recoverAll(t, stream)
		stream[at] ^= 0x55
		want := slices.Clone(plain)
		for _, gap := range gaps {
			clear(want[gap.Offset:][:gap.Size])
		}
		if !bytes.Equal(got, want) || len(gaps) != 1 {
			t.Fatalf("with byte %d damaged: %d bytes, want %d; gaps %v", at, len(got), len(want), gaps)
		}
	}
}

func TestRecoverAfterBytesWereDroppedOrAdded(t *testing.T) {
	want := synth.Text(4*5000, 1)
	stream, ends := chunked(t, want, 5000)
	clear(want[5000:10000])
	for _, damaged := range [][]byte{
		slices.Concat(stream[:ends[0]], stream[ends[1]:]),
		slices.Concat(stream[:ends[0]+99], stream[ends[0]+100:]),
		slices.Concat(stream[:ends[0]+99], []byte("\r"), stream[ends[0]+99:]),
	} {
		got, gaps := recoverAll(t, damaged)
		wantBytes(t, got, want)
		if gaps[0] != (codec.Gap{InputOffset: int64(ends[0]), Offset: 5000, Size: 5000}) {
			t.Errorf("gaps: %v", gaps)
		}
	}
}

// A raw block can hold another .hzip file, whose blocks pass their checks.
func TestRecoverIsNotMisledByANestedFile(t *testing.T) {
	inner, _ := chunked(t, synth.Noise(5*blockSize, 1), 10000)
	stream, ends := chunked(t, inner, blockSize)
	for block := range 3 {
		for _, inBlock := range []int{0, 1, 3, 100} {
			damaged, want := slices.Clone(stream), slices.Clone(inner)
			damaged[append([]int{6}, ends...)[block]+inBlock] ^= 0x70
			clear(want[block*blockSize:][:blockSize])
			got, _ := recoverAll(t, damaged)
			wantBytes(t, got, want)
		}
	}
	got, _ := recoverAll(t, stream[:ends[1]+60000])
	wantBytes(t, got, inner[:2*blockSize])
}

func TestRecoverErrors(t *testing.T) {
	ignore, stream := func(codec.Gap) {}, codec.Encode(nil, synth.Text(1000, 1))
	wantError(t, codec.Recover(io.Discard, bytes.NewReader(synth.Noise(1000, 1)), ignore), codec.ErrHeader)
	wantError(t, codec.Recover(io.Discard, bytes.NewReader(stream), ignore, codec.WithMaxSize(999)), codec.ErrTooLarge)
	wantError(t, codec.Recover(&fullDisk{err: errBroken}, bytes.NewReader(stream), ignore), errBroken)
}

// Frames that stand alone each count their positions from 0, as under --rsyncable.
func TestRecoverCallsNoGapExactThatIsNot(t *testing.T) {
	exact := 0
	rapid.Check(t, func(t *rapid.T) {
		var stream []byte
		size, source := 0, rapid.SampledFrom([]func(int, uint64) []byte{synth.Text, synth.Noise}).Draw(t, "data")
		for i := range 6 {
			plain := source(rapid.IntRange(1, 5).Draw(t, "blocks")*1000+7*i+1, uint64(i))
			frame, _ := chunked(t, plain, 1000)
			stream, size = append(stream, frame...), size+len(plain)
		}
		from := rapid.IntRange(0, len(stream)/2).Draw(t, "from")
		to := from + rapid.IntRange(1, len(stream)/3).Draw(t, "length")
		junk := synth.Noise(rapid.SampledFrom([]int{0, to - from}).Draw(t, "junk"), 99)
		got, gaps := recoverAll(t, slices.Concat(stream[:from], junk, stream[to:]))
		if len(gaps) > 0 && !slices.ContainsFunc(gaps, func(g codec.Gap) bool { return g.Open }) {
			exact++
			if len(got) != size {
				t.Fatalf("%d bytes of %d, with the gaps %v", len(got), size, gaps)
			}
		}
	})
	if exact == 0 {
		t.Error("no gap was exact")
	}
}
