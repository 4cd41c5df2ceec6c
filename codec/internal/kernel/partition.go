package kernel

import (
	"encoding/binary"
	"math/bits"
)

// Partition encodes an inner node of n symbols. It sets bit i of bitmap if
// ranks[i] >= threshold, moves those ranks to right and closes up the others
// at the front of ranks, both in order. It returns how many went right.
//
// ranks and right hold Padded(n) bytes, and bitmap as many bits.
func (k *Set) Partition(bitmap, ranks, right []byte, n int, threshold byte) int {
	ranks = checkPartition(bitmap, ranks, right, n)
	return k.partition(bitmap, ranks, right, threshold) - clearPadding(bitmap, n)
}

// Sift is Partition for a node whose left child is one symbol: it does not
// keep the ranks that go left.
func (k *Set) Sift(bitmap, ranks, right []byte, n int, threshold byte) int {
	ranks = checkPartition(bitmap, ranks, right, n)
	return k.sift(bitmap, ranks, right, threshold) - clearPadding(bitmap, n)
}

func checkPartition(bitmap, ranks, right []byte, n int) []byte {
	size := Padded(n)
	require(n > 0 && len(ranks) >= size && len(right) >= size && len(bitmap) >= size/8)
	return ranks[:size]
}

// clearPadding zeroes the bits from n to the end of their chunk, and returns
// how many were set.
func clearPadding(bitmap []byte, n int) int {
	last := bitmap[whole(n-1)/8:]
	word := binary.LittleEndian.Uint64(last)
	kept := word & (^uint64(0) >> (uint(-n) % Chunk))
	binary.LittleEndian.PutUint64(last, kept)
	return bits.OnesCount64(word ^ kept)
}

func partitionGo(bitmap, ranks, right []byte, threshold byte) (ones int) {
	thresholds := everyByte * uint64(threshold)
	for i := range bitmap[:len(ranks)/8] {
		x := load(ranks, 8*i)
		mask := atLeast(x, thresholds)
		store(ranks, 8*i-ones, selections[^mask].gather(x))
		store(right, ones, selections[mask].gather(x))
		bitmap[i], ones = mask, ones+int(onesIn[mask])
	}
	return ones
}

func siftGo(bitmap, ranks, right []byte, threshold byte) (ones int) {
	thresholds := everyByte * uint64(threshold)
	for i := range bitmap[:len(ranks)/8] {
		x := load(ranks, 8*i)
		mask := atLeast(x, thresholds)
		store(right, ones, selections[mask].gather(x))
		bitmap[i], ones = mask, ones+int(onesIn[mask])
	}
	return ones
}
