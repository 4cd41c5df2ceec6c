package kernel

import "testing"

func TestPackAndUnpack(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		for bits := 1; bits <= MaxFieldBits; bits++ {
			first := byte(b.IntN(257 - 1<<bits))
			ranks, symbols := b.random(Padded(n)), (*[64]byte)(b.random(64))
			want, wantSymbols := make([]byte, (n*bits+7)/8), make([]byte, n)
			for i := range n {
				field := byte(b.IntN(1 << bits))
				ranks[i], wantSymbols[i] = first+field, symbols[field]
				for j := range bits {
					want[(i*bits+j)/8] |= field >> j & 1 << ((i*bits + j) % 8)
				}
			}
			packed, dst := b.random(PackedRoom(n, bits)), b.random(Padded(n))
			k.Pack(packed, ranks, n, bits, first)
			same(t, "packed", packed[:len(want)], want)
			k.Unpack(dst, packed, n, bits, symbols, new(Prefetch))
			same(t, "unpacked", dst[:n], wantSymbols)
		}
	})
}
