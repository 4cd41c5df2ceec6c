package kernel

import "testing"

func TestTranslate(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		top := b.IntN(256)
		src, dst, table := b.below(n, top+1), b.random(n), (*[256]byte)(b.random(256))
		src[b.IntN(n)] = byte(top)
		k.Translate(dst, src, table, byte(top))
		for i := range src {
			equal(t, "entry", int(dst[i]), int(table[src[i]]))
		}
	})
}
