package kernel

import (
	"math/big"
	"slices"
	"testing"
)

// value and put model an element with big integers.
func (e Element) value(b []byte) *big.Int {
	b = slices.Clone(b[:e.Size])
	if !e.BigEndian {
		slices.Reverse(b)
	}
	return new(big.Int).SetBytes(b)
}

func (e Element) put(b []byte, x *big.Int) {
	x.Mod(x, new(big.Int).Lsh(big.NewInt(1), uint(8*e.Size))).FillBytes(b[:e.Size])
	if !e.BigEndian {
		slices.Reverse(b[:e.Size])
	}
}

func forEachElement(t *testing.T, check func(t *testing.T, k *Set, b *arena, e Element, n int)) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		for _, size := range []int{1, 2, 3, 4, 8} {
			b.used = 0
			check(t, k, b, Element{size, b.IntN(2) == 0}, min(n, 300))
		}
	})
}

func TestRotate(t *testing.T) {
	forEachElement(t, func(t *testing.T, k *Set, b *arena, e Element, n int) {
		if e.Size == 3 {
			return
		}
		for _, by := range []int{1, 8*e.Size - 1} {
			src, dst, want := b.random(n*e.Size), b.random(n*e.Size), make([]byte, n*e.Size)
			for i := 0; i < len(src); i += e.Size {
				x := e.value(src[i:])
				wrapped := new(big.Int).Rsh(x, uint(8*e.Size-by))
				e.put(want[i:], x.Lsh(x, uint(by)).Or(x, wrapped))
			}
			k.Rotate(dst, src, e, by)
			same(t, "rotated", dst, want)
			k.Rotate(src, src, e, by)
			same(t, "rotated in place", src, want)
		}
	})
}
