package kernel

import (
	"math/big"
	"slices"
	"testing"
)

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
