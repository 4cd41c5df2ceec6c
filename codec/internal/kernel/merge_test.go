package kernel

import (
	"bytes"
	"testing"
)

func TestMerge(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		size := Padded(n)
		for _, bitmap := range [][]byte{
			b.random(size / 8), b.below(size/8, 1), b.copyOf(bytes.Repeat([]byte{0xFF}, size/8)),
		} {
			sides := [2][]byte{b.random(size), b.random(size)}
			dst, withSymbol := b.random(size), b.random(size)
			k.Merge(dst, bitmap, sides[0], sides[1], n, new(NewPrefetch(dst, 2*Chunk))) // past its end
			k.MergeSymbol(withSymbol, bitmap, sides[1], n, 0xA5, new(Prefetch))
			var taken [2]int
			for i := range n {
				side := bit(bitmap, i)
				want := sides[side][taken[side]]
				taken[side]++
				equal(t, "merged", int(dst[i]), int(want))
				equal(t, "merged with a symbol", int(withSymbol[i]), int([2]byte{0xA5, want}[side]))
			}
		}
	})
}

func TestCountOnes(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		bitmap, want := b.random(n+Chunk/2-1), 0
		for i := range 8 * n {
			want += int(bit(bitmap, i))
		}
		equal(t, "ones", k.CountOnes(bitmap, n), want)
	})
}
