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

// residual is the model for the element at src[at:], in the given column.
func (p Prediction) residual(src []byte, at, column int) *big.Int {
	d := new(big.Int)
	for back, weight := range [][]int64{{1}, {1, -1}, {1, -2, 1}}[p.Deltas] {
		x := p.value(src[at-back*p.Width:])
		if base := (p.Base - 1) * p.Size; p.Base > 0 && base != column {
			x.Sub(x, p.value(src[at-back*p.Width-column+base:]))
		}
		d.Add(d, x.Mul(x, big.NewInt(weight)))
	}
	negative := d.Bit(8*p.Size-1) == 1
	d.Lsh(d, 1)
	if negative {
		d.Not(d)
	}
	return d
}

func TestPredictAndRestore(t *testing.T) {
	forEachElement(t, func(t *testing.T, k *Set, b *arena, e Element, n int) {
		for _, elements := range []int{1, 2 + b.IntN(3), 1 + b.IntN(64/e.Size)} {
			p := Prediction{e, elements * e.Size, b.IntN(3), b.IntN(elements + 1)}
			if !p.Valid() {
				p.Base = 0
			}
			size, spare := (1+n/elements)*p.Width, b.IntN(2)*b.IntN(200)
			src, dst, want := b.random(p.History()+size+spare), b.random(size+spare), make([]byte, size)
			for i := 0; i < size; i += e.Size {
				e.put(want[i:], p.residual(src, p.History()+i, i%p.Width))
			}
			k.Predict(dst, src, size, p)
			same(t, "residuals", dst[:size], want)
			restored := b.random(len(src))
			copy(restored, src[:p.History()])
			k.Restore(restored, dst, size, p)
			same(t, "restored", restored[:len(src)-spare], src[:len(src)-spare])
			if t.Failed() {
				t.Fatalf("for %+v", p)
			}
		}
	})
}

func TestCombine(t *testing.T) {
	forEachElement(t, func(t *testing.T, k *Set, b *arena, e Element, n int) {
		row := (MinRow+e.Size-1)/e.Size*e.Size + b.IntN(3)*e.Size
		src, dst, want := b.random(row+n*e.Size), b.random(n*e.Size), make([]byte, n*e.Size)
		for i := 0; i < len(dst); i += e.Size {
			e.put(want[i:], new(big.Int).Sub(e.value(src[row+i:]), e.value(src[i:])))
		}
		k.Combine(dst, src[row:], src, e, true)
		same(t, "differences", dst, want)
		sums := b.copyOf(slices.Concat(src[:row], want))
		k.Combine(sums[row:], sums[row:], sums, e, false)
		same(t, "sums in place", sums, src)
	})
}

func TestSplitAndJoinRotated(t *testing.T) {
	forEachElement(t, func(t *testing.T, k *Set, b *arena, e Element, n int) {
		if e.Size == 3 {
			return
		}
		planes, at := make([][]byte, e.Size*(1+b.IntN(4)/3)), b.IntN(3)
		for j := range planes {
			planes[j] = b.random(at + n)
		}
		src, dst, rotated := b.random(n*len(planes)), b.random(n*len(planes)), make([]byte, n*len(planes))
		portable.Rotate(rotated, src, e, 1)
		k.SplitRotated(planes, at, src, n, e, dst)
		for i := range src {
			equal(t, "plane byte", int(planes[i%len(planes)][at+i/len(planes)]), int(rotated[i]))
		}
		k.JoinRotated(dst, planes, at, n, e)
		same(t, "joined", dst, src)
	})
}
