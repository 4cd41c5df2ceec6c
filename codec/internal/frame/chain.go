package frame

import "github.com/hzip/hzip/codec/internal/block"

// Totals are the plain and stored bytes of a chain so far.
type Totals struct{ Plain, Stored int64 }

// A Chain does the bookkeeping for a frame and the frames appended to it. A
// writer uses it to make the container, and a Scanner to know what to expect.
type Chain struct {
	Totals
	spanStart int64
	index     index
}

// Reset starts a chain, or goes on with one if the totals are not zero.
func (c *Chain) Reset(t Totals) {
	c.Totals = t
	c.index.reset()
}

// AppendHeader starts a frame.
func (c *Chain) AppendHeader(dst []byte) []byte {
	c.spanStart = c.Stored
	c.Stored += int64(HeaderSize)
	return appendHeader(dst, c.spanStart > 0)
}

// SpanFull reports that an index is due before a block of that plain size.
func (c *Chain) SpanFull(plain int) bool {
	return c.index.blocks == MaxSpanBlocks || c.index.plain+plain > maxSpanPlain
}

// SpanTakes reports that so many more short blocks need no index before them.
func (c *Chain) SpanTakes(blocks int) bool {
	return c.index.blocks+blocks <= MaxSpanBlocks && c.index.plain+blocks*block.MaxSize <= maxSpanPlain
}

// AddBlock notes a block, given its header both parsed and as stored.
func (c *Chain) AddBlock(h BlockHeader, header []byte) {
	c.index.add(h, header)
	c.Plain += int64(h.Plain)
	c.Stored += int64(len(header) + h.Stored)
}

// Entries returns what the next index will list so far. It is valid until the next call.
func (c *Chain) Entries() []byte { return c.index.entries }

// AppendIndex ends a span with its index and footer.
func (c *Chain) AppendIndex(dst []byte, endsFrame bool) []byte {
	start := len(dst)
	dst = c.index.appendTo(dst)
	return c.endSpan(len(dst)-start, endsFrame).appendTo(dst)
}

func (c *Chain) endSpan(indexSize int, endsFrame bool) Footer {
	c.Stored += int64(indexSize) + FooterSize
	f := Footer{int64(indexSize), c.Stored - c.spanStart, c.Plain, c.Stored, endsFrame}
	c.spanStart = c.Stored
	c.index.reset()
	return f
}
