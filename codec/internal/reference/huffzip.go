package reference

import (
	"encoding/binary"
	"strings"
)

// HuffZip returns the plain bytes of a file in HuffZip's format.
func HuffZip(src []byte) (plain []byte, err error) {
	c := &cursor{rest: src}
	lastBits := int(c.byte())
	values := c.huffZipCodes()
	if !c.require(lastBits <= 7 && len(c.rest) > 0, "there is no valid last byte") {
		return nil, c.err
	}
	code := ""
	for _, bit := range c.fields(8*(len(c.rest)-1)+lastBits, 1) {
		code += "01"[bit : bit+1]
		if value, ok := values[code]; ok {
			plain, code = append(plain, value), ""
		}
	}
	c.require(len(c.rest) == 0 || c.rest[0] == 0, "the last byte's padding is not zero")
	c.require(code == "" && len(plain) > 0, "the bits do not end with a code")
	return plain, c.err
}

// huffZipCodes returns the value of each code, as a string of 0 and 1.
func (c *cursor) huffZipCodes() map[string]byte {
	values, sum := map[string]byte{}, 0.0
	for previous := -1; c.err == nil; {
		value := c.byte()
		if value == 0 && previous >= 0 {
			break
		}
		length, bits := c.byte(), uint64(binary.LittleEndian.Uint32(c.bytes(4)))
		c.require(int(value) > previous && length >= 1 && length <= 32 && bits>>length == 0, "invalid table entry")
		code := ""
		for ; len(code) < int(length); bits /= 2 {
			code += "01"[bits%2 : bits%2+1]
		}
		for other := range values {
			c.require(!strings.HasPrefix(code, other) && !strings.HasPrefix(other, code), "not a prefix code")
		}
		values[code] = value
		previous = int(value)
		sum += 1 / float64(uint64(1)<<length)
	}
	c.require(sum == 1, "the code is incomplete")
	return values
}
