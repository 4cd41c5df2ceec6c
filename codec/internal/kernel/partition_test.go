package kernel

import "testing"

func TestPartition(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		for _, threshold := range []byte{0, 1, byte(b.Uint32()), 255} {
			src := b.random(Padded(n))
			var sides [2][]byte
			want := make([]byte, Padded(n)/8)
			for i, rank := range src[:n] {
				side := 0
				if rank >= threshold {
					side = 1
				}
				sides[side] = append(sides[side], rank)
				want[i/8] |= byte(side) << (i % 8)
			}
			for _, partition := range []func(_, _, _ []byte, _ int, _ byte) int{k.Sift, k.Partition} {
				bitmap, right := b.random(Padded(n)/8), b.random(Padded(n))
				equal(t, "ones", partition(bitmap, src, right, n, threshold), len(sides[1]))
				same(t, "bitmap", bitmap, want)
				same(t, "right", right[:len(sides[1])], sides[1])
			}
			same(t, "left", src[:len(sides[0])], sides[0])
		}
	})
}
