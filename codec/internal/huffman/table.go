package huffman

import "errors"

// A stored table is a string of nibbles, low nibble first, that walks up
// through the byte values until the code is complete.
const (
	skipOne  = 0  // this value has no code; 1 to MaxLength give its length
	skipMany = 15 // the next two nibbles count values without a code
)

var errTable = errors.New("invalid code table")

// AppendTable appends the stored form of c.
func (c *Code) AppendTable(dst []byte) []byte {
	// No value takes more than a nibble, and a zero pads the last byte.
	var nibbles [256 + 2]byte
	n, next := 0, 0
	for i, symbol := range c.symbols[:c.size] {
		if gap := int(symbol) - next; gap > 3 {
			nibbles[n], nibbles[n+1], nibbles[n+2] = skipMany, byte(gap&15), byte(gap>>4)
			n += 3
		} else {
			n += gap // the nibbles are skipOne already
		}
		nibbles[n] = c.lengths[i]
		n, next = n+1, int(symbol)+1
	}
	for i := 0; i < n; i += 2 {
		dst = append(dst, nibbles[i]|nibbles[i+1]<<4)
	}
	return dst
}

// codeSpace is the share of all bit strings that a code of each length takes.
var codeSpace = func() (space [16]int) {
	for length := 1; length <= MaxLength; length++ {
		space[length] = 1 << (MaxLength - length)
	}
	return space
}()

// ReadTable sets c from the table at the start of src, and returns its size.
func (c *Code) ReadTable(src []byte) (int, error) {
	nibble := func(i int) byte { return src[i>>1] >> (i & 1 * 4) & 15 }
	end := 2 * len(src)
	free, at, symbol, size := 1<<MaxLength, 0, 0, 0
	for free > 0 {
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
		c.symbols[uint8(size)], c.lengths[uint8(size)] = byte(symbol), length
		size += int(length+15) >> 4 // 0 for skipOne, else 1
		free -= codeSpace[length]
		at, symbol = at+1, symbol+1
	}
	if free < 0 || at%2 == 1 && nibble(at) != 0 {
		return 0, errTable
	}
	c.size = size
	return (at + 1) / 2, nil
}
