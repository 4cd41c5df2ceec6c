//go:build !purego && (amd64 || arm64)

package kernel

import (
	"math/bits"
	"sync"
)

// One loop, rearrange, serves Compact and Spread, for elements of every size. It takes the elements in
// groups that fit a vector. A group's bits choose a move from a table, which says all the rest.

// A move shuffles the 16 bytes at start in the source, stores them, and goes on in both.
type move struct {
	shuffle                 [16]byte
	start, srcStep, dstStep int
	_                       [3]int // which makes the size a power of two
}

// A rearrangeLoop returns how far it has gone on. A shuffle index of none gives that byte of the two fill words. It may
// read eight bytes past the bitmap, whose length is a multiple of group.
type rearrangeLoop func(dst, src, bitmap []byte, moves []move, group int, fillLow, fillHigh uint64) (written, read int)

// groupOf has the number of elements in a group, by their size.
var groupOf = [...]int{1: 8, 2: 8, 3: 4, 4: 4, 8: 2}

// moveTables has a move for each value of a group's bits.
type moveTables struct{ compacting, filling, repeating []move }

// movesBySize is made at the first use, which most programs never reach.
var movesBySize = sync.OnceValue(func() *[len(groupOf)]moveTables {
	all := new([len(groupOf)]moveTables)
	for size, group := range groupOf {
		for set := range 1 << group {
			compacting, filling, repeating := movesFor(set, group, size)
			t := &all[size]
			t.compacting = append(t.compacting, compacting)
			t.filling = append(t.filling, filling)
			t.repeating = append(t.repeating, repeating)
		}
	}
	return all
})

// movesFor takes a group's bits. When spreading, the source stands at the last element that was taken.
func movesFor(set, group, size int) (compacting, filling, repeating move) {
	all, kept := group*size, bits.OnesCount(uint(set))*size
	compacting = move{srcStep: all, dstStep: kept}
	repeating = move{start: set & 1 * size, srcStep: kept, dstStep: all}
	filling = move{start: size, srcStep: kept, dstStep: all}
	taken := 0
	for i := range group {
		bit := set >> i & 1
		for j := range size {
			filling.shuffle[i*size+j] = none
			if bit == 1 {
				compacting.shuffle[taken*size+j] = byte(i*size + j)
				filling.shuffle[i*size+j] = byte(taken*size + j)
			}
			repeating.shuffle[i*size+j] = byte((taken+bit-set&1)*size + j)
		}
		taken += bit
	}
	return compacting, filling, repeating
}

func (rearrange rearrangeLoop) addTo(k *Set) {
	k.compact = func(kept, src, bitmap []byte, size int) int {
		written, _ := rearrange(kept, src, bitmap, movesBySize()[size].compacting, groupOf[size], 0, 0)
		return written
	}
	k.spread = func(dst, kept, bitmap []byte, m Masking) int {
		tables := &movesBySize()[m.Size]
		moves := tables.filling
		if m.Repeats {
			moves = tables.repeating
		}
		low, high, _ := pattern(m.Fill, m.Size)
		_, read := rearrange(dst, kept, bitmap, moves, groupOf[m.Size], low, high)
		return read
	}
}
