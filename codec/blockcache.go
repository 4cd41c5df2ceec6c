package codec

import (
	"sync"
	"sync/atomic"

	"github.com/hzip/hzip/codec/internal/pool"
)

// cachedBlocks is how many readers can each step through their own block.
const cachedBlocks = 16

// A blockCache keeps decoded blocks that were read in part.
type blockCache struct {
	mu     sync.RWMutex
	clock  atomic.Int64
	blocks [cachedBlocks]cachedBlock
}

type cachedBlock struct {
	start int64
	plain pool.Buffer
	// used is the time of the last read, or negative if that reached the end of
	// the block. Such a block goes first, so one sequential reader holds one.
	used atomic.Int64
}

// read copies what one cached block holds from offset on.
func (c *blockCache) read(p []byte, offset int64) int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	for i := range c.blocks {
		b := &c.blocks[i]
		if skip := offset - b.start; skip >= 0 && skip < int64(len(b.plain.B)) {
			used := c.clock.Add(1)
			if len(p) >= len(b.plain.B[skip:]) {
				used = -1
			}
			b.used.Store(used)
			return copy(p, b.plain.B[skip:])
		}
	}
	return 0
}

// exchange keeps the block in plain, and leaves there the one it replaces.
func (c *blockCache) exchange(start int64, plain *pool.Buffer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	oldest := &c.blocks[0]
	for i := range c.blocks {
		if b := &c.blocks[i]; b.used.Load() < oldest.used.Load() {
			oldest = b
		}
	}
	oldest.start, oldest.plain, *plain = start, *plain, oldest.plain
	oldest.used.Store(c.clock.Add(1))
}
