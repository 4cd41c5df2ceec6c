package codec

import (
	"slices"
	"sync"
)

// maxCursors is how many readers in order one ReaderAt can tell apart. Its clones do not count.
const maxCursors = 32

// leastPiece is the smallest first read that is taken for the start of more. A smaller one is a peek.
const leastPiece = 512

// A cursor is where a reader's last read has ended.
type cursor struct {
	offset int64
	// holds says that the block around the offset must stay in the cache.
	holds bool
	moved int64 // when, counted in reads
}

// cursors knows the readers that share a cache. A clone has a cursor of its own. Other
// readers are recognised by a read that starts where an earlier one has ended.
type cursors struct {
	mu      sync.Mutex
	reads   int64
	guessed [maxCursors]cursor
	owned   []*cursor
}

// find returns the cursor for a read at offset, and reports whether the read follows one before it.
func (c *cursors) find(offset int64) (found *cursor, follows bool) {
	found = &c.guessed[0]
	for i := range c.guessed {
		g := &c.guessed[i]
		if g.offset == offset && g.moved > 0 {
			return g, true
		}
		if g.deadline() < found.deadline() {
			found = g
		}
	}
	found.holds = false
	return found, false
}

// deadline orders the cursors for giving one to a new reader. One that holds a block may wait for longer.
func (g *cursor) deadline() int64 {
	if g.holds {
		return g.moved + 4*maxCursors
	}
	return g.moved
}

// A move is one read of a ReaderAt.
type move struct {
	from, to int64
	// decodes says that the read needs a block that is not cached, and startsBlock that it begins with that block.
	decodes, startsBlock bool
}

// note moves a reader's cursor. own is nil for a reader that must be guessed. That holds its blocks if
// it starts with a block, or once it has had to decode one to go on. So random reads hold none.
func (c *cursors) note(own *cursor, m move) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.reads++
	if own == nil {
		guess, follows := c.find(m.from)
		if follows && m.decodes && !guess.holds { // readers are competing, so the others will want their blocks again too
			for i := range c.guessed {
				c.guessed[i].holds = c.guessed[i].holds || c.guessed[i].moved > c.reads-maxCursors
			}
		}
		*guess = cursor{m.to, guess.holds || m.decodes && (follows || m.startsBlock && m.to-m.from >= leastPiece), c.reads}
		return
	}
	if !own.holds {
		c.owned = append(c.owned, own)
	}
	*own = cursor{m.to, true, c.reads}
}

// forget ends the hold of a clone's cursor, or with nil of all guessed ones.
func (c *cursors) forget(own *cursor) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if own == nil {
		clear(c.guessed[:])
		return
	}
	own.holds = false
	c.owned = slices.DeleteFunc(c.owned, func(other *cursor) bool { return other == own })
}

// forgetOutside ends the holds of all clones whose offsets are not cached.
func (c *cursors) forgetOutside(isCached func(offset int64) bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.owned = slices.DeleteFunc(c.owned, func(own *cursor) bool {
		own.holds = isCached(own.offset)
		return !own.holds
	})
}

// holdAny reports that some reader will go on between two offsets.
func (c *cursors) holdAny(start, end int64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	isInside := func(g *cursor) bool { return g.holds && g.offset > start && g.offset < end }
	return slices.ContainsFunc(c.owned, isInside) || slices.ContainsFunc(c.guessed[:], func(g cursor) bool { return isInside(&g) })
}
