package huffman

import (
	"encoding/binary"
	"errors"
)

// A stored table is a string of nibbles, low nibble first, that walks up
// through the byte values until the code is complete. 0 says that a value has no
// code, and 1 to MaxLength give its length.
const skipMany = 15 // the next two nibbles count values without a code

var errTable = errors.New("invalid code table")

// AppendTable appends the stored form of c.
func (c *Code) AppendTable(dst []byte) []byte {
	// No value takes more than a nibble, and zeros pad the end.
	var nibbles [256 + 16]byte
	n := 0
	for symbol := 0; symbol < c.end; {
		if symbol+8 <= c.end && !hasGap(binary.LittleEndian.Uint64(c.lengths[symbol:])) {
			*(*[8]byte)(nibbles[n:]) = [8]byte(c.lengths[symbol:])
			n, symbol = n+8, symbol+8
			continue
		}
		gap := 0
		for c.lengths[symbol+gap] == 0 {
			gap++
		}
		symbol += gap
		if gap > 3 {
			nibbles[n] = skipMany
			nibbles[n+1] = byte(gap & 15)
			nibbles[n+2] = byte(gap >> 4)
			gap = 3
		}
		nibbles[n+gap] = c.lengths[symbol]
		n, symbol = n+gap+1, symbol+1
	}
	size := len(dst) + (n+1)/2
	for i := 0; i < n; i += 8 {
		x := binary.LittleEndian.Uint64(nibbles[i:])
		x = (x | x>>4) & 0x00FF00FF00FF00FF
		x = (x | x>>8) & 0x0000FFFF0000FFFF
		dst = binary.LittleEndian.AppendUint32(dst, uint32(x|x>>16))
	}
	return dst[:size]
}

// hasGap reports eight lengths of which one half is all zeros.
func hasGap(lengths uint64) bool { return uint32(lengths) == 0 || lengths>>32 == 0 }

// codeSpace is the share of all bit strings that a code of each length takes.
var codeSpace = func() (space [16]int) {
	for length := 1; length <= MaxLength; length++ {
		space[length] = 1 << (MaxLength - length)
	}
	space[skipMany] = 1 << MaxLength // which ends the quick way below
	return space
}()

// ReadTable sets c from the table at the start of src, and returns its size.
func (c *Code) ReadTable(src []byte) (int, error) {
	nibble := func(i int) byte { return src[i>>1] >> (i & 1 * 4) & 15 }
	clear(c.lengths[:])
	end := 2 * len(src)
	free := 1 << MaxLength
	at := 0
	symbol := 0
	for free > 0 {
		// Most nibbles are lengths that leave the code incomplete: take four at a time.
		for ; at+8 <= end && symbol+4 < len(c.lengths); at, symbol = at+4, symbol+4 {
			x := binary.LittleEndian.Uint32(src[at>>1:]) >> (at & 1 * 4) & 0xFFFF
			space := codeSpace[x&15] + codeSpace[x>>4&15] + codeSpace[x>>8&15] + codeSpace[x>>12]
			if space >= free {
				break
			}
			x = (x | x<<8) & 0x00FF00FF
			binary.LittleEndian.PutUint32(c.lengths[symbol:], (x|x<<4)&0x0F0F0F0F)
			free -= space
		}
		if at >= end || symbol > 255 {
			return 0, errTable
		}
		length := nibble(at)
		if length == skipMany {
			if at+3 > end {
				return 0, errTable
			}
			gap := int(nibble(at+1) | nibble(at+2)<<4)
			if gap == 0 {
				return 0, errTable
			}
			at, symbol = at+3, symbol+gap
			continue
		}
		c.lengths[symbol] = length
		free -= codeSpace[length]
		at++
		symbol++
	}
	if free < 0 || at%2 == 1 && nibble(at) != 0 {
		return 0, errTable
	}
	c.end, c.alone = symbol, false
	return (at + 1) / 2, nil
}
