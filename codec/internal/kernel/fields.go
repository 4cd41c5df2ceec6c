package kernel

import "encoding/binary"

// MaxFieldBits is the height of the tallest leaf: its 64 symbols are one
// vector lookup.
const MaxFieldBits = 6

// fields describes the fields of one size. Only the vector loops use more than bits.
type fields struct {
	bits uint64
	vectorFields
}

var fieldsByBits [MaxFieldBits + 1]fields

func init() {
	for bits := 1; bits <= MaxFieldBits; bits++ {
		fieldsByBits[bits] = fields{uint64(bits), newVectorFields(bits)}
	}
}

// PackedRoom is the buffer size that Pack and Unpack need for n fields.
func PackedRoom(n, bits int) int { return whole(n-1)/8*bits + Chunk }

// Pack encodes a flat leaf of n symbols: rank - first in the given number of
// bits each, lowest bit first, then zeros up to a whole byte.
//
// ranks holds Padded(n) bytes and dst PackedRoom(n, bits).
func (k *Set) Pack(dst, ranks []byte, n, bits int, first byte) {
	require(n > 0 && bits > 0 && len(ranks) >= Padded(n) && len(dst) >= PackedRoom(n, bits))
	k.pack(dst, ranks[:Padded(n)], first, &fieldsByBits[bits])
	used := uint(n * bits)
	dst[(used-1)/8] &= 0xFF >> (-used % 8)
}

// Unpack decodes a flat leaf of n symbols: each field indexes symbols.
//
// dst holds Padded(n) bytes and packed PackedRoom(n, bits).
func (k *Set) Unpack(dst, packed []byte, n, bits int, symbols *[64]byte, ahead *Prefetch) {
	require(n > 0 && bits > 0 && len(dst) >= Padded(n) && len(packed) >= PackedRoom(n, bits))
	k.unpack(dst[:Padded(n)], packed, symbols, &fieldsByBits[bits], ahead.take(dst[:Padded(n)]))
}

// packGo takes eight fields, which are f.bits whole bytes, at a time. It joins
// neighbours into pairs, the pairs into fours, and those into one number.
func packGo(dst, ranks []byte, first byte, f *fields) {
	bits := f.bits % 8
	mask := everyByte * (1<<bits - 1)
	minusFirst := everyByte * uint64(-first) & mask
	for at := uint64(0); len(ranks) >= 8; at, ranks = at+bits, ranks[8:] {
		x := (binary.LittleEndian.Uint64(ranks)&mask + minusFirst) & mask
		x = x&evenBytes | x>>8&evenBytes<<bits
		x = x&evenPairs | x>>16&evenPairs<<(2*bits)
		x = x&evenFours | x>>32<<(4*bits)
		binary.LittleEndian.PutUint64(dst[at:], x)
	}
}

func unpackGo(dst, packed []byte, symbols *[64]byte, f *fields, _ sweep) {
	// A table for all values of six bits makes the mask a constant.
	var table [64]byte
	for i := range table {
		table[i] = symbols[i&(1<<f.bits-1)%64]
	}
	bits := f.bits % 8
	for i, at := 0, 0; i < len(dst); i, at = i+8, at+int(bits) {
		x, out := load(packed, at), (*[8]byte)(dst[i:i+8:i+8])
		out[0], x = table[x%64], x>>bits
		out[1], x = table[x%64], x>>bits
		out[2], x = table[x%64], x>>bits
		out[3], x = table[x%64], x>>bits
		out[4], x = table[x%64], x>>bits
		out[5], x = table[x%64], x>>bits
		out[6], out[7] = table[x%64], table[x>>bits%64]
	}
}
