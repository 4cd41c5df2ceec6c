package reference

import "slices"

// A grid is a block seen as records of elements. Record -1 is the end of the head.
type grid struct {
	bytes             []byte
	width, head, size int
	bigEndian         bool
}

func (g grid) records() int  { return (len(g.bytes) - g.head) / g.width }
func (g grid) elements() int { return g.width / g.size }

// place returns the offset of the byte that is worth 256^i in an element.
func (g grid) place(record, element, i int) int {
	if g.bigEndian {
		i = g.size - 1 - i
	}
	return g.head + record*g.width + element*g.size + i
}

func (g grid) get(record, element int) (x uint64) {
	for i := range g.size {
		x |= uint64(g.bytes[g.place(record, element, i)]) << (8 * i)
	}
	return x
}

// update replaces each element of the records from first on, in order.
func (g grid) update(first int, next func(record, element int, x uint64) uint64) {
	for record := first; record < g.records(); record++ {
		for element := range g.elements() {
			x := next(record, element, g.get(record, element))
			for i := range g.size {
				g.bytes[g.place(record, element, i)] = byte(x >> (8 * i))
			}
		}
	}
}

func signed(stored uint64) uint64 {
	if stored%2 == 0 {
		return stored / 2
	}
	return -(stored / 2) - 1
}

// fill reads the head, the tail and the planes.
func (c *cursor) fill(g *grid, n int) {
	records := (n - g.head) / g.width
	g.bytes = slices.Concat(c.bytes(g.head), make([]byte, records*g.width), c.bytes(n-g.head-records*g.width))
	for j := range g.width {
		for i, b := range c.sequence(records) {
			g.bytes[g.head+i*g.width+j] = b
		}
	}
}

func (c *cursor) planes(n int) []byte {
	width := int(c.byte())
	head := int(c.byte())
	flags := c.byte()
	transform, g := flags&3, grid{width: width, head: head, size: 1 << (flags >> 2 & 3), bigEndian: flags&16 != 0}
	c.require(flags < 32 && transform != 3, "unknown transform")
	c.require(width >= 2 && width <= 64 && width%g.size == 0 && head+width <= n, "invalid record width")
	c.require(g.size > 1 || !g.bigEndian, "single bytes have no byte order")
	c.require(transform != 0 || g.size == 1, "the plain transform has no elements")
	if !c.require(transform != 2 || head >= width, "deltas need a record before the first") {
		return nil
	}
	c.fill(&g, n)
	g.update(0, func(i, e int, x uint64) uint64 {
		switch transform {
		case 1:
			return x>>1 | x&1<<(8*g.size-1)
		case 2:
			return g.get(i-1, e) + signed(x)
		}
		return x
	})
	return g.bytes
}

func (c *cursor) predicted(n int) []byte {
	width := int(c.byte())
	head := int(c.byte())
	flags := int(c.byte())
	base := int(c.byte())
	row := int(c.varint(3))
	deltas, g := flags>>5&3, grid{width: width, head: head, size: flags & 15, bigEndian: flags&16 != 0}
	if !c.require(flags < 128 && deltas < 3 && slices.Contains([]int{1, 2, 3, 4, 8}, g.size), "unknown prediction") {
		return nil
	}
	c.require(width >= 1 && width <= 64 && width%g.size == 0 && head+width <= n, "invalid record width")
	c.require(g.size > 1 || !g.bigEndian, "single bytes have no byte order")
	c.require(head >= deltas*width, "deltas need records before the first")
	c.require(base == 0 || base <= g.elements() && g.elements() >= 2 && g.elements() <= 4 && g.size <= 4, "invalid base")
	c.require(row == 0 || row*width >= 64 && head+row*width < n, "invalid row")
	if !c.require(deltas > 0 || row > 0, "nothing is predicted") {
		return nil
	}
	c.fill(&g, n)

	// baseOf is what step 2 takes from an element. It leaves the base itself alone.
	baseOf := func(i, e int) uint64 {
		if base == 0 || e == base-1 {
			return 0
		}
		return g.get(i, base-1)
	}
	before := func(i, e int) uint64 { // step 2's result
		if i < 0 {
			return g.get(i, e) - baseOf(i, e)
		}
		return g.get(i, e)
	}
	g.update(0, func(i, e int, x uint64) uint64 {
		switch deltas {
		case 1:
			return signed(x) + before(i-1, e)
		case 2:
			return signed(x) + 2*before(i-1, e) - before(i-2, e)
		}
		return signed(x)
	})
	g.update(0, func(i, e int, x uint64) uint64 { return x + baseOf(i, e) })
	if row > 0 {
		g.update(row, func(i, e int, x uint64) uint64 { return x + g.get(i-row, e) })
	}
	return g.bytes
}
