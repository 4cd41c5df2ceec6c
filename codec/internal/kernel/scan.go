package kernel

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

const everyByte uint64 = 0x0101010101010101

// A ByteSet is a set of byte values, laid out for 16-entry vector lookups: the
// low four bits and the top bit choose a byte, and the other three a bit.
type ByteSet [32]byte

// Add puts b in the set.
func (s *ByteSet) Add(b byte) { s[b&15|b>>7<<4] |= 1 << (b >> 4 & 7) }

// SetNonZero makes s the values whose count is not zero, and returns its size.
func (s *ByteSet) SetNonZero(counts *[256]uint32) (size int) {
	for i := range s {
		first := uint8(i&15 | i>>4<<7)
		var row uint64
		for bit := range uint8(8) {
			row = row>>1 | -uint64(counts[first+bit<<4])&(1<<63)
		}
		s[i] = byte(row >> 56)
		size += bits.OnesCount64(row)
	}
	return size
}

func (s *ByteSet) has(b byte) bool { return s[b&15|b>>7<<4]>>(b>>4&7)&1 != 0 }

// FindAbsent returns the index of the first byte that is not in set, or len(src).
func (k *Set) FindAbsent(src []byte, set *ByteSet) int {
	n := whole(len(src))
	if n > 0 {
		if i := k.findAbsent(src[:n], set); i < n {
			return i
		}
	}
	return n + findAbsentGo(src[n:], set)
}

func findAbsentGo(src []byte, set *ByteSet) int {
	for i, b := range src {
		if !set.has(b) {
			return i
		}
	}
	return len(src)
}

// FindPair returns the first i with first[i] == a and second[i] == b, or
// len(first).
func (k *Set) FindPair(first, second []byte, a, b byte) int {
	require(len(second) >= len(first))
	n := whole(len(first))
	if n > 0 {
		if i := k.findPair(first[:n], second, a, b); i < n {
			return i
		}
	}
	return n + findPairGo(first[n:], second[n:], a, b)
}

func findPairGo(first, second []byte, a, b byte) int {
	for i := 0; ; i++ {
		skip := bytes.IndexByte(first[i:], a)
		if skip < 0 {
			return len(first)
		}
		if i += skip; second[i] == b {
			return i
		}
	}
}

// CountEqual returns how often a[i] == b[i]. len(a) is whole chunks.
func (k *Set) CountEqual(a, b []byte) int {
	require(len(a) > 0 && len(a)%Chunk == 0 && len(b) >= len(a))
	return k.countEqual(a, b)
}

func countEqualGo(a, b []byte) int {
	const low7 = 0x7F * everyByte
	equal := 0
	for i := 0; i < len(a); i += 8 {
		x := binary.LittleEndian.Uint64(a[i:]) ^ binary.LittleEndian.Uint64(b[i:])
		// The top bit survives only in the bytes of x that are zero.
		equal += bits.OnesCount64(^(x&low7 + low7 | x | low7))
	}
	return equal
}
