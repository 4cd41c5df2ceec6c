package kernel

import (
	"bytes"
	"encoding/binary"
	"testing"
)

func TestDiffer(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		x, y, bitmap := b.below(n, 2), b.below(n, 2), b.random(Padded(n)/8)
		k.Differ(bitmap, x, y)
		for i := range Padded(n) {
			if differs := i < n && x[i] != y[i]; differs != (bit(bitmap, i) == 1) {
				t.Fatalf("bit %d is wrong", i)
			}
		}
	})
}

// maskedElements returns n + 1 elements, of which the first is m.Fill. Some differ from their reference in one byte only.
func (b *arena) maskedElements(n int, m Masking) []byte {
	src := b.random((n + 1) * m.Size)
	copy(src, binary.LittleEndian.AppendUint64(nil, m.Fill)[:m.Size])
	keptOfFour := b.IntN(5)
	for at := m.Size; at < len(src); at += m.Size {
		element := src[at:][:m.Size]
		copy(element, src)
		if m.Repeats {
			copy(element, src[at-m.Size:at])
		}
		if b.IntN(300) == 0 {
			keptOfFour = b.IntN(2) * b.IntN(5)
		}
		if b.IntN(4) < keptOfFour {
			element[b.IntN(m.Size)] ^= 1 << b.IntN(8)
		}
	}
	return src
}

func TestMaskedElementsComeBack(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		for _, size := range []int{1, 2, 3, 4, 8} {
			b.used = 0
			m := Masking{Size: size, Repeats: b.IntN(2) == 0, Fill: b.Uint64()}
			withFill := b.maskedElements(n, m)
			src := b.copyOf(withFill[size:])
			bitmap := b.random(BitmapRoom(n))
			k.Mark(bitmap, src, m, new(Marker))
			var want []byte
			for i := range Padded(n) {
				reference := withFill[:size]
				if m.Repeats && i < n {
					reference = withFill[i*size:][:size]
				}
				isKept := i < n && !bytes.Equal(src[i*size:][:size], reference)
				if isKept != (bit(bitmap, i) == 1) {
					t.Fatalf("%+v: bit %d is wrong", m, i)
				}
				if isKept {
					want = append(want, src[i*size:][:size]...)
				}
			}

			kept := b.random(len(src) + Slack)
			same(t, "the kept elements", kept[:k.Compact(kept, src, bitmap, size)], want)
			copy(kept[size:], want)
			got := b.random(len(src))
			k.Spread(got, kept, bitmap, m)
			same(t, "the elements", got, src)
		}
	})
}
