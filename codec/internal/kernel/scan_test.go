package kernel

import (
	"bytes"
	"slices"
	"testing"
)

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

func TestASetTakesTheBytesThatAreNotZero(t *testing.T) {
	for value := range 256 {
		var entries [256]byte
		entries[value], entries[value*7%256] = 1, 127
		var set ByteSet
		set.SetNonZeroBytes(&entries)
		for b, entry := range entries {
			if set.has(byte(b)) != (entry != 0) {
				t.Fatalf("with %d and %d set, the answer for %d is wrong", value, value*7%256, b)
			}
		}
	}
}
