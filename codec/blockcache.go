package codec

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"weak"

	"github.com/hzip/hzip/codec/internal/pool"
)

const (
	// cachedBlocks and cachedBytes bound the cache, except for the blocks that readers in order hold.
	cachedBlocks, cachedBytes = 16, 16 << 20
	// A block goes once it has not been read for one or two times idleTime, even if it is held.
	idleTime = 10 * time.Second
)

// A blockCache keeps decoded blocks that were read in part.
type blockCache struct {
	cursors cursors
	clock   atomic.Int64 // counts the reads

	mu     sync.RWMutex
	blocks []*cachedBlock
	spare  []*cachedBlock // which are empty
	// claims are the starts of the blocks that are being decoded. settled tells of the end of one.
	claims  []int64
	settled sync.Cond
	// sweeper runs while there are blocks. swept is the clock at its last run.
	sweeper *time.Timer
	swept   int64
}

func newBlockCache() *blockCache {
	c := new(blockCache)
	c.settled.L = &c.mu
	return c
}

type cachedBlock struct {
	start int64
	plain pool.Buffer
	// used is the time of the last read, or negative if that reached the end of
	// the block. Such a block goes first, so one reader in order has one.
	used atomic.Int64
}

func (b *cachedBlock) end() int64 { return b.start + int64(len(b.plain.B)) }

// at returns the block that has the byte at offset, or nil.
func (c *blockCache) at(offset int64) *cachedBlock {
	for _, b := range c.blocks {
		if offset >= b.start && offset < b.end() {
			return b
		}
	}
	return nil
}

// read copies what one cached block holds from offset on.
func (c *blockCache) read(p []byte, offset int64) int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	b := c.at(offset)
	if b == nil {
		return 0
	}
	used := c.clock.Add(1)
	if offset+int64(len(p)) >= b.end() {
		used = -1
	}
	b.used.Store(used)
	return copy(p, b.plain.B[offset-b.start:])
}

// readOrClaim fills p, which is a part of the block at start, and returns true. It waits if another reader is decoding
// that block. If none is, it returns false, and the caller must decode the block and then call settle.
func (c *blockCache) readOrClaim(p []byte, offset, start int64) bool {
	for c.read(p, offset) == 0 {
		if c.claim(start) {
			return false
		}
	}
	return true
}

// claim returns false if the block is cached by the time that no other reader has a claim on it.
func (c *blockCache) claim(start int64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for slices.Contains(c.claims, start) {
		c.settled.Wait()
	}
	if c.at(start) != nil {
		return false
	}
	c.claims = append(c.claims, start)
	return true
}

// settle ends a claim. It takes the block in plain, and leaves that empty. plain is empty already if the decoding has failed.
func (c *blockCache) settle(start int64, plain *pool.Buffer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.claims = slices.DeleteFunc(c.claims, func(other int64) bool { return other == start })
	c.settled.Broadcast()
	if len(plain.B) == 0 {
		return
	}
	c.trim(cachedBlocks-1, cachedBytes-len(plain.B))
	if len(c.spare) == 0 {
		c.spare = append(c.spare, new(cachedBlock))
	}
	b := c.spare[len(c.spare)-1]
	c.spare = c.spare[:len(c.spare)-1]
	b.start, b.plain = start, *plain
	*plain = pool.Buffer{}
	b.used.Store(c.clock.Add(1))
	c.blocks = append(c.blocks, b)
	if c.sweeper == nil {
		c.sweepLater()
	}
}

// trim drops the blocks that have been read to their end, and then the oldest ones down to those limits. It spares held blocks.
func (c *blockCache) trim(count, size int) {
	slices.SortFunc(c.blocks, func(a, b *cachedBlock) int { return cmp.Compare(a.used.Load(), b.used.Load()) })
	count -= len(c.blocks)
	for _, b := range c.blocks {
		size -= len(b.plain.B)
	}
	c.drop(func(b *cachedBlock) bool {
		if count >= 0 && size >= 0 && b.used.Load() >= 0 || c.cursors.holdAny(b.start, b.end()) {
			return false
		}
		count++
		size += len(b.plain.B)
		return true
	})
}

func (c *blockCache) drop(goes func(*cachedBlock) bool) {
	c.blocks = slices.DeleteFunc(c.blocks, func(b *cachedBlock) bool {
		if !goes(b) {
			return false
		}
		b.plain.Release()
		c.spare = append(c.spare, b)
		return true
	})
}

// release ends the hold of a clone's cursor. With nil, it drops all blocks that no clone holds.
func (c *blockCache) release(own *cursor) {
	c.cursors.forget(own)
	c.mu.Lock()
	defer c.mu.Unlock()
	if own != nil {
		c.trim(cachedBlocks, cachedBytes)
		return
	}
	c.trim(0, 0)
	if len(c.blocks) == 0 && c.sweeper != nil && c.sweeper.Stop() {
		c.sweeper = nil
	}
}

// sweepLater holds the cache only weakly, so that the timer does not keep an abandoned one alive.
func (c *blockCache) sweepLater() {
	cache := weak.Make(c)
	c.swept = c.clock.Load()
	c.sweeper = time.AfterFunc(idleTime, func() {
		if c := cache.Value(); c != nil {
			c.sweep()
		}
	})
}

func (c *blockCache) sweep() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.drop(func(b *cachedBlock) bool { return b.used.Load() <= c.swept })
	c.cursors.forgetOutside(func(offset int64) bool { return c.at(offset) != nil })
	c.sweeper = nil
	if len(c.blocks) > 0 {
		c.sweepLater()
	}
}
