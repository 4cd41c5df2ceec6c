package block

import (
	"bytes"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/synth"
)

func TestEachPartGetsItsOwnKind(t *testing.T) {
	noise := synth.Noise(MaxSize, 1)
	src := slices.Concat(noise, make([]byte, MaxSize), synth.Stereo(MaxSize, 1, 2), synth.Log(MaxSize, 1), synth.Log(MaxSize, 2), noise[:9000])
	for level := 7; level <= MaxLevel; level++ {
		payloads, kinds := newBank(t).batch(t, src, level)
		for p, rest, ok := nextPart(payloads[0]); ok; p, rest, ok = nextPart(rest) {
			kinds = append(kinds, p.kind)
		}
		if !slices.Equal(kinds[:5], []Kind{Long, Raw, Repeat, Predicted, LZ}) || kinds[6] != far {
			t.Errorf("level %d: the block and its parts are %d", level, kinds)
		}
	}
}

func TestALongBlockIsNeverLongerThanItsBytes(t *testing.T) {
	b, noise := newBank(t), synth.Noise(7*MaxSize, 1)
	for copied := 20; copied < 100; copied += 8 {
		src := slices.Concat(noise, noise[6*MaxSize:][:copied])
		if payloads, _ := b.batch(t, src, 7); len(slices.Concat(payloads...)) > len(src) {
			t.Errorf("with %d bytes twice, the payload is too long", copied)
		}
	}
}

// FuzzDecodeLong takes huge blocks too, and has no checksum in its way. It puts repeat parts between a raw one and the
// rest, so that short inputs have far offsets.
func FuzzDecodeLong(f *testing.F) {
	b := newBank(f)
	const gap = 64 << 10
	for i, data := range synth.Kinds {
		for _, n := range []int{300, 3000} {
			first := data.Make(n, uint64(i))
			second := slices.Concat(first[n/2:], data.Make(n/2, uint64(i+1)), first[:n/2])
			if payload, kind := b.encoders[0].encodeOne(slices.Concat(first, make([]byte, MaxSize-n), second), 7+i%3); kind == Long {
				_, rest, _ := nextPart(payload)
				f.Add(first, uint8(1), rest, uint32(len(second)))
				f.Add(first, uint8(20+2*i), rest, uint32(len(second)))
				f.Add([]byte("x"), uint8(0), payload, uint32(MaxSize+len(second)))
			}
		}
	}
	f.Fuzz(func(t *testing.T, first []byte, gaps uint8, rest []byte, size uint32) {
		first = first[:min(len(first), gap-1)]
		payload, n := append(appendPartHeader(nil, Raw, len(first), len(first)), first...), len(first)
		for i := range int(gaps % 63) {
			plain := gap
			if i == 0 {
				plain = MaxSize - len(first)
			}
			payload, n = append(appendPartHeader(payload, Repeat, plain, 1), 0), n+plain
		}
		payload = append(payload, rest[:min(len(rest), MaxSize)]...)
		plain, kind := max(min(n+int(size%MaxLongSize), MaxHugeSize), 1), Long
		if plain > MaxLongSize {
			kind = Huge
		}
		_, _ = b.decode(t, kind, payload, plain)
	})
}

// FuzzEncodeLong spreads copies of a short input over several parts.
func FuzzEncodeLong(f *testing.F) {
	b := newBank(f)
	for i, kind := range synth.Kinds[:4] {
		f.Add(kind.Make(3000, 1), uint16(i*900), uint8(i*7/3))
	}
	f.Fuzz(func(t *testing.T, unit []byte, early uint16, level uint8) {
		unit = unit[:min(len(unit), 8<<10)]
		spaced := append(slices.Clip(unit), make([]byte, MaxSize-int(early)/16-len(unit))...)
		b.batch(t, append(bytes.Repeat(spaced, []int{1, 2, 9}[level/3%3]), unit...), 7+int(level%3))
	})
}
