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

// goesRight is 1 if rank >= threshold, else 0. A branch would be mispredicted
// half of the time.
func goesRight(rank, threshold byte) uint {
	return uint(uint32(threshold)-uint32(rank)-1) >> 31
}

func partitionGo(bitmap, ranks, right []byte, threshold byte) int {
	var zeros, ones int
	for i := 0; i < len(ranks); i += Chunk {
		toLeft, toRight := (*[Chunk]byte)(ranks[zeros:]), (*[Chunk]byte)(right[ones:])
		var word uint64
		var r uint
		for j, rank := range (*[Chunk]byte)(ranks[i:]) {
			// Store to both sides; only one of them advances.
			toLeft[(uint(j)-r)%Chunk], toRight[r%Chunk] = rank, rank
			bit := goesRight(rank, threshold)
			word = word>>1 | uint64(bit)<<63
			r += bit
		}
		binary.LittleEndian.PutUint64(bitmap[i/8:], word)
		zeros, ones = zeros+Chunk-int(r), ones+int(r)
	}
	return ones
}

func siftGo(bitmap, ranks, right []byte, threshold byte) int {
	ones := 0
	for i := 0; i < len(ranks); i += Chunk {
		toRight := (*[Chunk]byte)(right[ones:])
		var word uint64
		var r uint
		for _, rank := range (*[Chunk]byte)(ranks[i:]) {
			toRight[r%Chunk] = rank
			bit := goesRight(rank, threshold)
			word = word>>1 | uint64(bit)<<63
			r += bit
		}
		binary.LittleEndian.PutUint64(bitmap[i/8:], word)
		ones += int(r)
	}
	return ones
}
