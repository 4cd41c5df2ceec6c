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

func mergeGo(dst, bitmap, left, right []byte, _ sweep) {
	ones := 0
	for i, mask := range bitmap[:len(dst)/8] {
		lefts, rights := selections[^mask].spread(load(left, 8*i-ones)), selections[mask].spread(load(right, ones))
		store(dst, 8*i, lefts^(lefts^rights)&selections[mask].bytes)
		ones += int(onesIn[mask])
	}
}

func mergeSymbolGo(dst, bitmap, right []byte, symbol byte, _ sweep) {
	ones, lefts := 0, everyByte*uint64(symbol)
	for i, mask := range bitmap[:len(dst)/8] {
		rights := selections[mask].spread(load(right, ones))
		store(dst, 8*i, lefts^(lefts^rights)&selections[mask].bytes)
		ones += int(onesIn[mask])
	}
}
