package lz

import (
	"github.com/hzip/hzip/codec/internal/kernel"
)

// Two hash chains link each place to the last one that begins alike: in four bytes, and
// in eight. The first finds short matches nearby. Alone it would be too crowded to
// reach the long ones, above all in data with few symbols.
const (
	shortKey, longKey = 4, 8
	headBits          = 15
	// niceLength is long enough to take a match without looking for a better one.
	// That bounds the time on data that repeats itself all over.
	niceLength = 128
	placeMask  = kernel.WindowSize - 1 // which changes nothing, but spares checks
)

type chains struct {
	window      *kernel.Window
	n           int
	short, long [kernel.WindowSize]uint16 // the distance to that place, or 0
	// heads holds the low bits of places. One that is too far back passes for a
	// nearer one, and fails the comparison as any collision does.
	heads [1 << headBits]uint16
}

func (c *chains) build(w *kernel.Window, n int) {
	c.window, c.n = w, n
	c.link(&c.short, shortKey)
	c.link(&c.long, longKey)
}

func (c *chains) link(chain *[kernel.WindowSize]uint16, key int) {
	clear(c.heads[:])
	w, multiplier := c.window, uint64(0x9E3779B97F4A7C15)<<(64-8*key)
	for at := range c.n {
		head := &c.heads[w.Load(at)*multiplier>>(64-headBits)]
		chain[at&placeMask], *head = uint16(at)-*head, uint16(at)
	}
}

// A candidate is a match without its literals.
type candidate struct{ length, offset int }

// find appends matches at a place that are longer than length. Each is longer
// than the one before. It tries depth places of the long chain, and fewer of the short.
func (c *chains) find(found []candidate, at, length, depth int) []candidate {
	w, chain, tries := c.window, &c.short, (depth+3)/4
	for pass := 0; pass < 2; pass, chain, tries = pass+1, &c.long, depth {
		for earlier := at; tries > 0 && (pass > 0 || length < longKey-1); tries-- {
			distance := int(chain[earlier&placeMask])
			earlier -= distance
			if distance == 0 {
				break
			}
			// A longer match must agree in the four bytes that end it.
			if skip := length - 3; uint32(w.Load(at+skip)) != uint32(w.Load(earlier+skip)) {
				continue
			}
			if n := w.MatchLength(at, earlier, c.n); n > length {
				length, found = n, append(found, candidate{n, at - earlier})
				if n >= niceLength {
					return found
				}
			}
		}
	}
	return found
}
