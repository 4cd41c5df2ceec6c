package kernel

import (
	"encoding/binary"
	"math/bits"
)

// CountOnes returns the number of set bits in the first n bytes of bitmap, which
// holds half a chunk more.
func (k *Set) CountOnes(bitmap []byte, n int) int {
	require(n > 0 && len(bitmap) >= n+Chunk/2-1)
	return k.countOnes(bitmap[:n])
}

// Merge decodes an inner node of n symbols: dst[i] is the next byte of right
// if bit i of bitmap is set, else the next byte of left.
//
// dst, left and right each hold Padded(n) bytes, and bitmap as many bits, so
// that no bitmap can lead outside them.
func (k *Set) Merge(dst, bitmap, left, right []byte, n int, ahead *Prefetch) {
	size := Padded(n)
	require(n > 0 && len(dst) >= size && len(left) >= size && len(right) >= size && len(bitmap) >= size/8)
	k.merge(dst[:size], bitmap, left, right, ahead.take(dst[:size]))
}

// MergeSymbol is Merge for a node whose left child is one symbol.
func (k *Set) MergeSymbol(dst, bitmap, right []byte, n int, symbol byte, ahead *Prefetch) {
	size := Padded(n)
	require(n > 0 && len(dst) >= size && len(right) >= size && len(bitmap) >= size/8)
	k.mergeSymbol(dst[:size], bitmap, right, symbol, ahead.take(dst[:size]))
}

func countOnesGo(bitmap []byte) int {
	ones := 0
	for ; len(bitmap) >= 8; bitmap = bitmap[8:] {
		ones += bits.OnesCount64(binary.LittleEndian.Uint64(bitmap))
	}
	for _, b := range bitmap {
		ones += bits.OnesCount8(b)
	}
	return ones
}

// mergeOrder says, for eight bits of a bitmap, where each output comes from:
// 0 to 7 are the next bytes on the left, 8 to 15 those on the right.
var mergeOrder = func() (order [256][8]byte) {
	for mask := range order {
		next := [2]byte{0, 8}
		for i := range 8 {
			side := mask >> i & 1
			order[mask][i] = next[side]
			next[side]++
		}
	}
	return order
}()

func mergeGo(dst, bitmap, left, right []byte, _ sweep) {
	var next [16]byte
	ones := 0
	for i, mask := range bitmap[:len(dst)/8] {
		*(*[8]byte)(next[:]) = [8]byte(left[8*i-ones:])
		*(*[8]byte)(next[8:]) = [8]byte(right[ones:])
		pick8((*[8]byte)(dst[8*i:]), &next, &mergeOrder[mask])
		ones += bits.OnesCount8(mask)
	}
}

func mergeSymbolGo(dst, bitmap, right []byte, symbol byte, _ sweep) {
	next := [16]byte{symbol, symbol, symbol, symbol, symbol, symbol, symbol, symbol}
	ones := 0
	for i, mask := range bitmap[:len(dst)/8] {
		*(*[8]byte)(next[8:]) = [8]byte(right[ones:])
		pick8((*[8]byte)(dst[8*i:]), &next, &mergeOrder[mask])
		ones += bits.OnesCount8(mask)
	}
}

func pick8(dst *[8]byte, from *[16]byte, order *[8]byte) {
	dst[0], dst[1], dst[2], dst[3] = from[order[0]%16], from[order[1]%16], from[order[2]%16], from[order[3]%16]
	dst[4], dst[5], dst[6], dst[7] = from[order[4]%16], from[order[5]%16], from[order[6]%16], from[order[7]%16]
}
