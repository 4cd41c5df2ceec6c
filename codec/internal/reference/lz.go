package reference

// lz appends size bytes to plain, which has those of the parts before a far part.
func (c *cursor) lz(plain []byte, size int, isFar bool) []byte {
	n := len(plain) + size
	literalCount := int(c.varint(3))
	matches := int(c.varint(3))
	offsets := int(c.varint(3))
	topCount := 0
	if isFar {
		topCount = int(c.varint(3))
	}
	if !c.require(literalCount+2*matches <= size && offsets <= matches && topCount <= offsets, "invalid counts") {
		return nil
	}
	literals := c.sequence(literalCount)
	tokens := c.sequence(matches)
	lengths := c.sequence(matches)
	low, high := c.sequence(offsets), c.sequence(offsets)
	var tops []byte
	if isFar {
		tops = c.sequence(topCount)
	}
	if c.err != nil {
		return nil
	}

	last, second := 1, 4
	for i, token := range tokens {
		count, length := int(token/4), int(lengths[i])+2
		if count == 63 {
			count += int(c.varint(3))
		}
		if length == 257 {
			length += int(c.varint(3))
		}
		switch mode := int(token % 4); {
		case mode == 2:
		case mode == 3:
			last, second = second, last
		case c.require(len(low) > 0, "the offsets run out"):
			top := mode
			if isFar && mode == 1 && c.require(len(tops) > 0, "the tops run out") {
				top, tops = int(tops[0]), tops[1:]
			}
			last, second = int(low[0])+256*int(high[0])+65536*top, last
			low, high = low[1:], high[1:]
		}
		c.require(count <= len(literals), "the literals run out")
		c.require(last > 0 && last <= len(plain)+count, "a match starts before its block")
		if !c.require(len(plain)+count+length <= n, "a match ends past its block") {
			return nil
		}
		plain, literals = append(plain, literals[:count]...), literals[count:]
		for range length {
			plain = append(plain, plain[len(plain)-last])
		}
	}
	c.require(len(low) == 0 && len(tops) == 0, "offsets are left over")
	c.require(len(plain)+len(literals) == n, "the last literals do not fill the block")
	return append(plain, literals...)
}
