package kernel

import (
	"bytes"
	"slices"
	"testing"
)

// Every set, the portable twin included, is held to the same bit-by-bit model.

func same(t *testing.T, what string, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		t.Errorf("%s:\n got %x\nwant %x", what, got, want)
	}
}

func equal(t *testing.T, what string, got, want int) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %d, want %d", what, got, want)
	}
}

func bit(bitmap []byte, i int) byte { return bitmap[i/8] >> (i % 8) & 1 }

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

func TestFindAbsent(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		src, set, absent := b.random(n), b.byteSet(), byte(b.Uint32())
		for value := range 256 {
			if byte(value) != absent {
				set.Add(byte(value))
			}
		}
		equal(t, "index", k.FindAbsent(src, set), bytes.IndexByte(append(slices.Clone(src), absent), absent))
	})
}

func TestFindPair(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		first, second := b.below(n, 9), b.below(n, 9)
		want := n
		for i := n - 1; i >= 0; i-- {
			if first[i] == 3 && second[i] == 5 {
				want = i
			}
		}
		equal(t, "index", k.FindPair(first, second, 3, 5), want)
	})
}

func TestCountEqual(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		counts, symbols := make([]uint16, 1+n%7), 1+n%3
		first := b.below(min(Padded(n), MaxCompared), symbols)
		second := b.below(len(first)+len(counts)-1, symbols)
		k.CountEqual(counts, first, second)
		for offset, count := range counts {
			want := 0
			for i := range first {
				if first[i] == second[offset+i] {
					want++
				}
			}
			equal(t, "equal bytes", int(count), want)
		}
	})
}

func TestSplitAndJoin(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		for _, width := range []int{2, 3, 4, 8, 1 + n%8, 1 + b.IntN(64)} {
			b.used = 0
			at, spare := b.IntN(3), b.IntN(6)
			n := min(n, 1000)
			src, dst, planes := b.random(n*width+spare), b.random(n*width+spare), make([][]byte, width)
			for j := range planes {
				planes[j] = b.random(at + n)
			}
			k.Split(planes, at, src, n)
			for i := range n * width {
				equal(t, "plane byte", int(planes[i%width][at+i/width]), int(src[i]))
			}
			k.Join(dst, planes, at, n)
			same(t, "joined", dst[:n*width], src[:n*width])
		}
	})
}

func TestShortBuffersNeverReachALoop(t *testing.T) {
	full, short := make([]byte, 2*Chunk), make([]byte, 2*Chunk-1)
	k := &Set{} // a call that got through would panic with a nil dereference
	for name, call := range map[string]func(){
		"Translate":   func() { k.Translate(short, full, new([256]byte), 0) },
		"Partition":   func() { k.Partition(full, full, short, Chunk+1, 0) },
		"Sift":        func() { k.Sift(full[:15], full, full, Chunk+1, 0) },
		"Merge":       func() { k.Merge(full, full, short, full, Chunk+1, new(Prefetch)) },
		"MergeSymbol": func() { k.MergeSymbol(short, full, full, Chunk+1, 0, new(Prefetch)) },
		"Pack":        func() { k.Pack(full[:Chunk+7], full, Chunk+1, 1, 0) },
		"Unpack":      func() { k.Unpack(full, full[:Chunk+7], Chunk+1, 1, new([64]byte), new(Prefetch)) },
		"FindPair":    func() { k.FindPair(full, short, 0, 0) },
		"CountEqual":  func() { k.CountEqual(make([]uint16, 2), full, full) },
		"Split":       func() { k.Split([][]byte{full, full}, Chunk+1, full, Chunk) },
		"Join":        func() { k.Join(full, [][]byte{full, full[:Chunk-1]}, 0, Chunk) },
		"Rotate":      func() { k.Rotate(short, full, Element{Size: 2}, 1) },
		"Predict":     func() { k.Predict(full, full, len(full), Prediction{Element{Size: 2}, 2, 1, 0}) },
		"Restore":     func() { k.Restore(full, full, len(full), Prediction{Element{Size: 2}, 2, 1, 0}) },
		"Combine":     func() { k.Combine(full, full, short, Element{Size: 2}, true) },
		"FindMatches": func() { k.FindMatches(nil, make([]byte, WindowSize+1), 6) },
		"Expand": func() {
			k.Expand(full, &Expansion{Tokens: full[:1], Lengths: full, Offsets: full, Literals: full, Recent: [2]int{1, 1}})
		},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if _, refused := recover().(string); !refused {
					t.Error("the sizes were not refused")
				}
			}()
			call()
		})
	}
}
