package codec

import (
	"sync"
	"sync/atomic"

	"github.com/hzip/hzip/codec/internal/pool"
)

// cachedBlocks is how many readers can each step through their own block.
// cachedBytes bounds their plain bytes, and so allows only four huge blocks.
const cachedBlocks, cachedBytes = 16, 16 << 20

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

// keep takes the block in plain, and leaves that empty.
func (c *blockCache) keep(start int64, plain *pool.Buffer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	b := c.oldest(0)
	b.drop()
	for c.size()+len(plain.B) > cachedBytes {
		c.oldest(1).drop()
	}
	b.start = start
	b.plain = *plain
	*plain = pool.Buffer{}
	b.used.Store(c.clock.Add(1))
}

// oldest returns the block that has waited longest for a read, of those with at least size bytes.
func (c *blockCache) oldest(size int) (oldest *cachedBlock) {
	for i := range c.blocks {
		b := &c.blocks[i]
		if len(b.plain.B) >= size && (oldest == nil || b.used.Load() < oldest.used.Load()) {
			oldest = b
		}
	}
	return oldest
}

func (c *blockCache) size() (size int) {
	for i := range c.blocks {
		size += len(c.blocks[i].plain.B)
	}
	return size
}

func (b *cachedBlock) drop() {
	b.plain.Release()
	b.used.Store(0)
}
