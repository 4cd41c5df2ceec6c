package block

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/fence"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/reference"
	"github.com/hzip/hzip/codec/internal/sequence"
	"github.com/hzip/hzip/codec/internal/synth"
)

// A bank has an encoder and a decoder for every kernel. They are reused, as in
// the codec, so that what one block leaves behind meets the next.
type bank struct {
	encoders []*Encoder
	decoders []*Decoder
	// The payload and the plain bytes each lie between guard pages.
	in, out []byte
}

func newBank(t testing.TB) (b bank) {
	b.in, b.out = fence.Pages(t, MaxHugeSize+Slack), fence.Pages(t, MaxHugeSize)
	for _, k := range kernel.Available() {
		b.encoders, b.decoders = append(b.encoders, NewEncoder(k)), append(b.decoders, NewDecoder(k))
	}
	return b
}

// encodeOne codes a batch that is one block.
func (e *Encoder) encodeOne(src []byte, level int) ([]byte, Kind) {
	coded, blocks := e.EncodeBatch(nil, nil, src, level, 0)
	return coded[blocks[0].Start:blocks[0].End], blocks[0].Kind
}

// decode checks every kernel against the reference, and returns its result.
func (b bank) decode(t *testing.T, kind Kind, payload []byte, n int) ([]byte, error) {
	want, wantErr := reference.Payload(byte(kind), payload, n)
	in := b.in[len(b.in)-Slack-len(payload):]
	in = in[:copy(in, payload)]
	for i, d := range b.decoders {
		for _, got := range [][]byte{b.out[:n], b.out[len(b.out)-n:]} {
			clear(got)
			if err := d.Decode(got, in, kind); (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got, want) {
				t.Fatalf("%s gives %v and the reference %v, or other bytes", kernel.Available()[i].Name, err, wantErr)
			}
		}
	}
	return want, wantErr
}

func (b bank) roundTrip(t *testing.T, plain []byte, level int) {
	want, kind := b.encoders[0].encodeOne(plain, level)
	for i, e := range b.encoders {
		if got, gotKind := e.encodeOne(plain, level); gotKind != kind || !bytes.Equal(got, want) {
			t.Fatalf("%s encodes %d bytes otherwise at level %d", kernel.Available()[i].Name, len(plain), level)
		}
	}
	if got, err := b.decode(t, kind, want, len(plain)); err != nil || !bytes.Equal(got, plain) || len(want) > len(plain) {
		t.Fatalf("%d bytes as a %v block of %d at level %d: %v", len(plain), kind, len(want), level, err)
	}
}

func TestAllKernelsGiveTheSameBytes(t *testing.T) {
	b := newBank(t)
	for _, kind := range synth.Kinds {
		t.Run(kind.Name, func(t *testing.T) {
			for _, n := range []int{MaxSize, 1, 2, 63, 64, 65, 255, 256, 257, 1000, 4097, 20000, 41000} {
				for _, level := range []int{1 + n%2, 5, 7, 8 + n%2} {
					b.roundTrip(t, kind.Make(n, uint64(n+level)), level)
				}
			}
		})
	}
}

func TestLevelsKeepToTheirKinds(t *testing.T) {
	e := NewEncoder(kernel.Best())
	for level, want := range map[int][]Kind{
		1: {Raw, Repeat, Huffman}, 2: {Raw, Repeat, Huffman},
		5: {Raw, Repeat, Huffman, Planes, Predicted, Scaled, Masked}, 6: {Raw, Repeat, Huffman, Planes, Predicted, Scaled, Masked},
		7: {Raw, Repeat, Huffman, Planes, LZ, Predicted, Scaled, Masked},
	} {
		var got []Kind
		for _, data := range synth.Kinds {
			_, kind := e.encodeOne(data.Make(MaxSize, 1), level)
			got = append(got, kind)
		}
		slices.Sort(got)
		if !slices.Equal(slices.Compact(got), want) {
			t.Errorf("level %d writes %v, want %v", level, slices.Compact(got), want)
		}
	}
}

// fuzzKinds has no checksum in its way.
func fuzzKinds(f *testing.F, kinds ...Kind) {
	b := newBank(f)
	for _, data := range synth.Kinds {
		for seed, n := range []int{30, 300, 700, 1500, 2600, 4200} {
			payload, kind := b.encoders[0].encodeOne(data.Make(n, uint64(4*seed)), MaxLevel-seed%2*3)
			if i := slices.Index(kinds, kind); i >= 0 {
				f.Add(uint8(i), payload, uint32(n-1))
			}
		}
	}
	f.Fuzz(func(t *testing.T, kind uint8, payload []byte, size uint32) {
		_, _ = b.decode(t, kinds[int(kind)%len(kinds)], payload[:min(len(payload), MaxSize)], 1+int(size%MaxSize))
	})
}

func FuzzDecode(f *testing.F)          { fuzzKinds(f, Raw, Repeat, Huffman, Planes, 5) }
func FuzzDecodeLZ(f *testing.F)        { fuzzKinds(f, LZ) }
func FuzzDecodePredicted(f *testing.F) { fuzzKinds(f, Predicted) }

func FuzzDecodeScaled(f *testing.F) { fuzzKinds(f, Scaled) }

func FuzzDecodeMasked(f *testing.F) {
	b := newBank(f)
	for seed := range uint64(30) {
		plain := synth.Maskable(3100+int(seed), seed)
		if payload, kind := b.encoders[0].encodeOne(plain, 6+int(seed%2)); kind == Masked {
			f.Add(payload, uint32(len(plain)-1))
		}
	}
	f.Add([]byte("\x01\x00x\x03\x00\x01\xFF\x0B\x12\x00ab\x0B\x01\x00\x11\x03\x00\x01\x00\x03\x00\x01z"), uint32(MaxSize-1))
	f.Fuzz(func(t *testing.T, payload []byte, size uint32) {
		_, _ = b.decode(t, Masked, payload[:min(len(payload), MaxSize)], 1+int(size%MaxSize))
	})
}

// FuzzEncodeMasked puts any bytes among elements that a mask suits, in two blocks.
func FuzzEncodeMasked(f *testing.F) {
	b := newBank(f)
	for seed := range uint64(15) {
		f.Add(synth.Noise(int(seed), seed), seed, uint16(seed*seed*seed), uint8(seed))
	}
	f.Fuzz(func(t *testing.T, odd []byte, seed uint64, tail uint16, every uint8) {
		plain := synth.Maskable(MaxSize+int(tail), seed)
		for at := int(every); at < len(plain); at += 100 * (int(every) + 1 + len(odd)) {
			copy(plain[at:], odd)
		}
		b.batch(t, plain, 5+int(seed/15%3))
	})
}

// FuzzEncodeScaled puts any bytes among scaled numbers.
func FuzzEncodeScaled(f *testing.F) {
	b := newBank(f)
	for seed := range uint64(12) {
		f.Add(synth.Noise(int(seed), seed), seed, uint16(seed*500), uint8(seed))
	}
	scaledKinds := synth.Kinds[len(synth.Kinds)-3:]
	f.Fuzz(func(t *testing.T, odd []byte, seed uint64, size uint16, every uint8) {
		plain := scaledKinds[seed/4%3].Make(1024+int(size)/2, seed)
		for at := int(every); at < len(plain); at += 8 * (int(every) + 1 + len(odd)) {
			copy(plain[at:], odd)
		}
		b.roundTrip(t, plain, 5+int(seed/16%3))
	})
}

func FuzzEncode(f *testing.F) {
	b := newBank(f)
	for i, kind := range synth.Kinds {
		f.Add(kind.Make(600, 1), uint8(i), uint8(i))
	}
	f.Fuzz(func(t *testing.T, plain []byte, repeats, level uint8) {
		plain = bytes.Repeat(plain, int(repeats))
		if len(plain) > 0 {
			b.roundTrip(t, plain[:min(len(plain), MaxSize)], MinLevel+int(level)%MaxLevel)
		}
	})
}

func TestWeightsGetShorterCodesThanOtherPlanes(t *testing.T) {
	e := NewEncoder(kernel.Best())
	size := func() (total int) {
		for seed := range uint64(8) {
			payload, _ := e.encodeOne(synth.Weights(MaxSize, seed, binary.LittleEndian), 5)
			total += len(payload)
		}
		return total
	}
	with := size()
	defer func(floats sequence.Effort) { levels[5].floats = floats }(levels[5].floats)
	levels[5].floats = levels[5].planes
	if without := size(); with >= without {
		t.Errorf("weights take %d bytes with their own effort, and %d without", with, without)
	}
}
