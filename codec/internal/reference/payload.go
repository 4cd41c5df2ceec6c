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
	case 6:
		plain = c.lz(nil, n, false)
	case 7:
		plain = c.predicted(n)
	case longKind, hugeKind:
		plain = c.long(n)
	case 10:
		plain = c.scaled(n)
	case maskedKind:
		plain = c.masked(n, 0)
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
		runs = append(runs, r)
		covered = covered + r.gap + r.length
		missing -= r.length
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
