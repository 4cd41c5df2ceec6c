package block

import (
	"bytes"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/reference"
	"github.com/hzip/hzip/codec/internal/synth"
)

// A bank has an encoder and a decoder for every kernel. They are reused, as in
// the codec, so that what one block leaves behind meets the next.
type bank struct {
	encoders []*Encoder
	decoders []*Decoder
}

func newBank() (b bank) {
	for _, k := range kernel.Available() {
		b.encoders, b.decoders = append(b.encoders, NewEncoder(k)), append(b.decoders, NewDecoder(k))
	}
	return b
}

// decode checks every kernel against the reference, and returns its result.
func (b bank) decode(t *testing.T, kind Kind, payload []byte, n int) ([]byte, error) {
	want, wantErr := reference.Payload(byte(kind), payload, n)
	const fence = "past the end"
	for i, d := range b.decoders {
		got := append(make([]byte, n), fence...)
		err := d.Decode(got[:n], payload, kind)
		if (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got[:n], want) || string(got[n:]) != fence {
			t.Fatalf("%s gives %v and the reference %v, or other bytes", kernel.Available()[i].Name, err, wantErr)
		}
	}
	return want, wantErr
}

func (b bank) roundTrip(t *testing.T, plain []byte, level int) {
	want, kind := b.encoders[0].Encode(nil, plain, level)
	for i, e := range b.encoders {
		if got, gotKind := e.Encode(nil, plain, level); gotKind != kind || !bytes.Equal(got, want) {
			t.Fatalf("%s encodes %d bytes otherwise at level %d", kernel.Available()[i].Name, len(plain), level)
		}
	}
	if got, err := b.decode(t, kind, want, len(plain)); err != nil || !bytes.Equal(got, plain) || len(want) > len(plain) {
		t.Fatalf("%d bytes as a %v block of %d at level %d: %v", len(plain), kind, len(want), level, err)
	}
}

func TestAllKernelsGiveTheSameBytes(t *testing.T) {
	b := newBank()
	for _, kind := range synth.Kinds {
		t.Run(kind.Name, func(t *testing.T) {
			for _, n := range []int{MaxSize, 1, 2, 63, 64, 65, 255, 256, 257, 1000, 4097, 20000, 41000} {
				for _, level := range []int{1, 2, 5, 7, 9} {
					b.roundTrip(t, kind.Make(n, uint64(n+level)), level)
				}
			}
		})
	}
}

// FuzzDecode has no checksum in its way.
func FuzzDecode(f *testing.F) {
	b := newBank()
	for _, kind := range synth.Kinds {
		for _, n := range []int{30, 300, 1500} {
			payload, kind := b.encoders[0].Encode(nil, kind.Make(n, 1), MaxLevel)
			f.Add(byte(kind), payload, uint32(n-1))
		}
	}
	f.Fuzz(func(t *testing.T, kind byte, payload []byte, size uint32) {
		_, _ = b.decode(t, Kind(kind), payload, 1+int(size%MaxSize))
	})
}

func FuzzEncode(f *testing.F) {
	b := newBank()
	for i, kind := range synth.Kinds {
		f.Add(kind.Make(600, 1), uint8(i), uint8(i))
	}
	f.Fuzz(func(t *testing.T, plain []byte, repeats, level uint8) {
		if plain = bytes.Repeat(plain, int(repeats)); len(plain) > 0 {
			b.roundTrip(t, plain[:min(len(plain), MaxSize)], MinLevel+int(level)%MaxLevel)
		}
	})
}
