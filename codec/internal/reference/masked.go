package reference

import "slices"

const maskedKind = 11

// masked reads a payload that lies inside so many other masked ones.
func (c *cursor) masked(plainSize, outer int) []byte {
	flags := c.byte()
	head := int(c.byte())
	size, repeats := int(flags%16), flags&16 != 0
	c.require(outer < 3, "masks are nested too deeply")
	c.require(flags < 32, "unknown flag of a mask")
	c.require(slices.Contains([]int{1, 2, 3, 4, 8}, size), "invalid size of an element")
	if !c.require(head+size <= plainSize, "no room for an element") {
		return nil
	}
	n := (plainSize - head) / size
	fill := c.bytes(size)
	plain := slices.Clone(c.bytes(head))
	tail := c.bytes(plainSize - head - n*size)

	bitmap := c.innerOfMask((n+7)/8, outer+1)
	if c.err != nil {
		return nil
	}
	isKept := func(i int) bool { return bitmap[i/8]>>(i%8)&1 == 1 }
	count := 0
	for i := range 8 * len(bitmap) {
		if isKept(i) {
			count++
			c.require(i < n, "a spare bit is set")
		}
	}
	var kept []byte
	if count > 0 && c.err == nil {
		kept = c.innerOfMask(count*size, outer+1)
	}
	if c.err != nil {
		return nil
	}

	for i := range n {
		element := fill
		if isKept(i) {
			element, kept = kept[:size], kept[size:]
		}
		if repeats {
			fill = element
		}
		plain = append(plain, element...)
	}
	return append(plain, tail...)
}

func (c *cursor) innerOfMask(n, outer int) []byte {
	switch c.byte() {
	case 3:
		return c.sequence(n)
	case 4:
		return c.planes(n)
	case 6:
		return c.lz(nil, n, false)
	case 7:
		return c.predicted(n)
	case 10:
		return c.scaled(n)
	case maskedKind:
		return c.masked(n, outer)
	}
	c.require(false, "invalid kind inside a mask")
	return nil
}
