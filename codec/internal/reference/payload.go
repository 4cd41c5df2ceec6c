package reference

import "slices"

// Payload returns the n plain bytes of a block of the given kind.
func Payload(kind byte, payload []byte, n int) (plain []byte, err error) {
	c := &cursor{rest: payload}
	switch kind {
	case 1:
		plain = c.bytes(n)
	case 2:
		plain = slices.Repeat(c.bytes(1), n)
	case 3:
		plain = c.sequence(n)
	case 4:
		plain = c.planes(n)
	default:
		c.require(false, "unknown block kind")
	}
	c.require(len(c.rest) == 0, "a payload has bytes left over")
	return plain, c.err
}

func (c *cursor) sequence(n int) (plain []byte) {
	type run struct {
		gap, length int
		value       byte
	}
	var runs []run
	covered, missing := 0, n
	for range c.varint(3) {
		r := run{int(c.varint(3)), int(c.varint(3)), c.byte()}
		runs, covered, missing = append(runs, r), covered+r.gap+r.length, missing-r.length
		if !c.require(r.length > 0 && covered <= n, "invalid run") {
			return nil
		}
	}
	literals := c.segments(missing)
	if c.err != nil {
		return nil
	}
	for _, r := range runs {
		plain = append(plain, literals[:r.gap]...)
		plain = append(plain, slices.Repeat([]byte{r.value}, r.length)...)
		literals = literals[r.gap:]
	}
	return append(plain, literals...)
}

func (c *cursor) segments(n int) (literals []byte) {
	var root *node
	for len(literals) < n && c.err == nil {
		x := int(c.varint(3))
		count, mode := x/4, x%4
		if count == 0 {
			count = n - len(literals)
		}
		if mode == 2 {
			root = c.table()
		}
		switch {
		case !c.require(count <= n-len(literals), "a segment is too long"):
		case mode == 0:
			literals = append(literals, c.bytes(count)...)
		case mode == 1:
			literals = append(literals, slices.Repeat(c.bytes(1), count)...)
		case c.require(root != nil, "a segment has no table"):
			literals = append(literals, c.nodes(root, count)...)
		}
	}
	return literals
}

func (c *cursor) planes(n int) []byte {
	width, head, flags := int(c.byte()), int(c.byte()), c.byte()
	transform, size, bigEndian := flags&3, 1<<(flags>>2&3), flags&16 != 0
	c.require(flags < 32 && transform != 3, "unknown transform")
	c.require(width >= 2 && width <= 64 && width%size == 0 && head+width <= n, "invalid record width")
	c.require(size > 1 || !bigEndian, "single bytes have no byte order")
	c.require(transform != 0 || size == 1, "the plain transform has no elements")
	if !c.require(transform != 2 || head >= width, "deltas need a record before the first") {
		return nil
	}
	records := (n - head) / width
	end := head + records*width
	plain := slices.Concat(c.bytes(head), make([]byte, records*width), c.bytes(n-end))
	for j := range width {
		for i, b := range c.sequence(records) {
			plain[head+i*width+j] = b
		}
	}

	// place returns the offset of the byte that is worth 256^i in an element.
	place := func(element, i int) int {
		if bigEndian {
			return element + size - 1 - i
		}
		return element + i
	}
	load := func(element int) (x uint64) {
		for i := range size {
			x |= uint64(plain[place(element, i)]) << (8 * i)
		}
		return x
	}
	for at := head; at < end; at += size {
		x := load(at)
		switch {
		case transform == 1:
			x = x>>1 | x&1<<(8*size-1)
		case transform == 2 && x%2 == 0:
			x = load(at-width) + x/2
		case transform == 2:
			x = load(at-width) - x/2 - 1
		}
		for i := range size {
			plain[place(at, i)] = byte(x >> (8 * i))
		}
	}
	return plain
}
