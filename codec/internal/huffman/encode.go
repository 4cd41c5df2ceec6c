package huffman

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// An Encoding is a Code made ready for encoding. It may be kept and used again.
type Encoding struct {
	Code
	tree  tree
	ranks [256]byte // by symbol
}

// An Encoder holds the working memory for encoding.
type Encoder struct {
	Kernels *kernel.Set

	builder     treeBuilder
	tree        *tree
	scratch     []byte
	out         []byte
	used, limit int
}

// Prepare follows each change of c's Code.
func (e *Encoder) Prepare(c *Encoding) {
	e.builder.build(&c.tree, &c.Code)
	for rank, symbol := range c.tree.symbols[:c.tree.size] {
		c.ranks[symbol] = byte(rank)
	}
}

// Encode appends the nodes for src, which is not empty and holds only symbols
// of the code. It gives up, and returns false, if they need over limit bytes.
func (e *Encoder) Encode(dst, src []byte, c *Encoding, limit int) ([]byte, bool) {
	size := scratchSize(len(src))
	if len(e.scratch) < 2*size {
		e.scratch = kernel.Aligned(2 * size)
	}
	dst = slices.Grow(dst, max(limit, 0)+kernel.Slack)
	e.out = dst[:cap(dst)]
	e.used = len(dst)
	e.limit = len(dst) + limit

	ranks, spare := e.scratch[:size], e.scratch[size:]
	e.tree = &c.tree
	e.Kernels.Translate(ranks, src, &c.ranks, byte(c.end-1))
	ok := e.encode(0, len(src), ranks, spare)
	e.out = nil
	if !ok {
		return dst, false
	}
	return dst[:e.used], true
}

// encode writes a subtree in preorder. Its n symbols are in ranks; both that
// buffer and spare are overwritten.
func (e *Encoder) encode(at uint8, n int, ranks, spare []byte) bool {
	if n == 0 {
		return true
	}
	this := e.tree.nodes[at]
	if this.isLeaf() {
		fields, ok := e.reserve(n * int(this.bits))
		if ok {
			e.Kernels.Pack(fields, ranks, n, int(this.bits), this.first)
		}
		return ok
	}

	bitmap, ok := e.reserve(n)
	if !ok {
		return false
	}
	threshold := e.tree.nodes[this.right].first
	if e.tree.nodes[at+1].isSymbol() {
		ones := e.Kernels.Sift(bitmap, ranks, spare, n, threshold)
		return e.encode(this.right, ones, spare, ranks)
	}
	ones := e.Kernels.Partition(bitmap, ranks, spare, n, threshold)
	return e.encode(at+1, n-ones, ranks, spare[kernel.Padded(ones):]) &&
		e.encode(this.right, ones, spare, ranks)
}

// reserve takes whole bytes of output for some bits. The slice goes on past
// them, as the kernels need.
func (e *Encoder) reserve(bits int) ([]byte, bool) {
	room := e.out[e.used:]
	e.used += (bits + 7) / 8
	return room, e.used <= e.limit
}
