// Package tarheader has what the command and package archiverext both need to tell a tar header from other bytes.
package tarheader

import (
	"encoding/binary"
	"fmt"
	"math"
)

// Size is that of a header.
const Size = 512

func checksumOf(h *[Size]byte) []byte { return h[148:156] }

// IsIntact verifies the checksum, which is the sum of the bytes with spaces in its own place.
func IsIntact(h *[Size]byte) bool {
	want, ok := Number(checksumOf(h))
	if !ok || want == 0 {
		return false
	}
	sum := sumOf(h)
	for _, b := range checksumOf(h) {
		sum += ' ' - int64(b)
	}
	if sum == want {
		return true
	}
	for _, b := range h { // some old programs add signed bytes
		if b > math.MaxInt8 {
			sum -= 256
		}
	}
	return sum == want
}

// sumOf adds the bytes up in four lanes of 16 bits, which a sector cannot overflow.
func sumOf(h *[Size]byte) int64 {
	const evenBytes = 0x00ff00ff00ff00ff
	var lanes uint64
	for i := 0; i < Size; i += 8 {
		word := binary.LittleEndian.Uint64(h[i:])
		lanes += word&evenBytes + word>>8&evenBytes
	}
	return int64(lanes&0xffff + lanes>>16&0xffff + lanes>>32&0xffff + lanes>>48)
}

// Seal sets the checksum.
func Seal(h *[Size]byte) {
	copy(checksumOf(h), "        ")
	copy(checksumOf(h), fmt.Sprintf("%06o\x00", sumOf(h)))
}

// Number parses a field of octal digits, or in GNU's binary form.
func Number(field []byte) (value int64, ok bool) {
	const binaryMark = 0x80
	if field[0]&binaryMark != 0 {
		return binaryNumber(field)
	}
	for len(field) > 0 && (field[0] == ' ' || field[0] == 0) {
		field = field[1:]
	}
	for _, digit := range field {
		if digit < '0' || digit > '7' {
			return value, digit == 0 || digit == ' '
		}
		value = value*8 + int64(digit-'0')
	}
	return value, true
}

// binaryNumber parses a big-endian number in two's complement, whose top bit is only a mark.
func binaryNumber(field []byte) (value int64, ok bool) {
	value = int64(int8(field[0]<<1) >> 1)
	for _, b := range field[1:] {
		if value<<8>>8 != value {
			return 0, false
		}
		value = value<<8 | int64(b)
	}
	return value, true
}
