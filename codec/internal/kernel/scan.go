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

// SetNonZero makes s the values whose count is not zero.
func (s *ByteSet) SetNonZero(counts *Counts) {
	for i := range s {
		c := (*[113]uint32)(counts[i&15|i>>4<<7:])
		s[i] = byte(-c[0]>>31 | -c[16]>>31<<1 | -c[32]>>31<<2 | -c[48]>>31<<3 | -c[64]>>31<<4 | -c[80]>>31<<5 | -c[96]>>31<<6 | -c[112]>>31<<7)
	}
}

// SetNonZeroBytes makes s the values whose entry is not zero. Entries are below 128.
func (s *ByteSet) SetNonZeroBytes(entries *[256]byte) {
	for column := 0; column < len(s); column += 8 {
		var set uint64
		for bit := range 8 {
			nonZero := (load(entries[:], column&15|column>>4<<7|bit<<4) + 0x7F*everyByte) >> 7 & everyByte
			set |= nonZero << bit
		}
		store(s[:], column, set)
	}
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

func findAbsentGo(src []byte, set *ByteSet) (i int) {
	if len(src) >= 1024 { // a table of whole bytes pays
		var absent [256]byte
		for b := range absent {
			if !set.has(byte(b)) {
				absent[b] = 1
			}
		}
		for ; i+8 <= len(src); i += 8 {
			if w := src[i : i+8 : i+8]; absent[w[0]]|absent[w[1]]|absent[w[2]]|absent[w[3]]|absent[w[4]]|absent[w[5]]|absent[w[6]]|absent[w[7]] != 0 {
				break
			}
		}
	}
	for i < len(src) && set.has(src[i]) {
		i++
	}
	return i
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
		i += skip
		if second[i] == b {
			return i
		}
	}
}

// MaxCompared is the most bytes that CountEqual compares at each offset.
const MaxCompared = 2 << 10

// CountEqual sets counts[offset] to how often a[i] == b[offset+i]. len(a) is whole
// chunks.
func (k *Set) CountEqual(counts []uint16, a, b []byte) {
	require(len(counts) > 0 && len(a) > 0 && len(a)%Chunk == 0 && len(a) <= MaxCompared && len(b) >= len(a)+len(counts)-1)
	k.countEqual(counts, a, b)
}

func countEqualGo(counts []uint16, a, b []byte) {
	const low7 = 0x7F * everyByte
	for offset := range counts {
		equal, b := 0, b[offset:][:len(a)]
		for i := 0; i <= len(a)-8; i += 8 {
			x := binary.LittleEndian.Uint64(a[i:i+8]) ^ binary.LittleEndian.Uint64(b[i:i+8])
			// The top bit survives only in the bytes of x that are zero.
			equal += bits.OnesCount64(^(x&low7 + low7 | x | low7))
		}
		counts[offset] = uint16(equal)
	}
}
