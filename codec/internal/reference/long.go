package reference

const farKind = 9

func (c *cursor) u24() int {
	b := c.bytes(3)
	return int(b[0]) + 256*int(b[1]) + 65536*int(b[2])
}

func (c *cursor) long(n int) (plain []byte) {
	for len(plain) < n {
		kind := c.byte()
		size := c.u24()
		stored := c.u24()
		c.require(size <= maxBlock && size <= n-len(plain), "a part is too large")
		c.require(stored >= 1 && stored <= size, "invalid payload size of a part")
		if !c.require(kind != longKind && kind != hugeKind, "a part has parts") {
			return nil
		}
		payload := c.bytes(stored)
		if c.err != nil {
			return nil
		}
		if kind == farKind {
			part := &cursor{rest: payload}
			plain = part.lz(plain, size, true)
			part.require(len(part.rest) == 0, "a payload has bytes left over")
			c.err = part.err
			continue
		}
		var part []byte
		part, c.err = Payload(kind, payload, size)
		plain = append(plain, part...)
	}
	return plain
}
