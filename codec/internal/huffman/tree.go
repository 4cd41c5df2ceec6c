package huffman

import (
	"math/bits"
	"strconv"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// A tree is a Code arranged for coding.
//
// The symbols of each length are split into groups of 2^bits. A group is one
// flat leaf, bits levels above its symbols, which stores a bits-wide field for
// each. Numbering the symbols in leaf order gives their ranks, and makes every
// inner node a threshold on the rank.
type tree struct {
	nodes   [256]node      // in preorder, so a left child follows its parent
	symbols [256 + 64]byte // by rank; the excess lets any leaf load 64 of them

	size int // the number of symbols
}

// A treeBuilder is the scratch for building trees, which would cost more to clear than to fill.
type treeBuilder struct {
	*tree
	quarters [16][4][64]byte
	byLength [16][256 + 64]byte
	leaves   [maxLeaves]leaf
}

type node struct {
	first uint8 // the lowest rank below this node
	right uint8 // the index of the right child, or 0 in a leaf
	bits  uint8 // of a leaf's fields
}

func (n node) isLeaf() bool { return n.right == 0 }

// isSymbol reports a leaf of one symbol, which stores nothing. Such a leaf
// comes first at its depth, so it is always a left child.
func (n node) isSymbol() bool { return n.right|n.bits == 0 }

// A leaf is a group of symbols, before it has a place in the tree.
type leaf struct{ depth, bits, first uint8 }

// maxLeaves allows one group of each low height at every length, and the
// four tallest groups that 256 symbols can fill.
const maxLeaves = MaxLength*kernel.MaxFieldBits + 4

func (t *treeBuilder) build(into *tree, c *Code) {
	t.tree = into
	t.link(t.group(t.leaves[:0], c))
}

// group appends the leaves by depth and then by height, and ranks the symbols.
func (t *treeBuilder) group(leaves []leaf, c *Code) []leaf {
	byLength, counts := &t.byLength, t.sortByLength(c)

	// The binary digits of a length's count are its groups, largest first.
	const tallest = kernel.MaxFieldBits
	var heightsAt [MaxLength + 1]uint8
	for length, count := range counts {
		for digits := uint(count%(1<<tallest) | min(count>>tallest, 1)<<tallest); digits != 0; digits &= digits - 1 {
			height := bits.TrailingZeros(digits)
			heightsAt[length-height] |= 1 << height
		}
	}

	rank := 0
	for depth, heights := range heightsAt {
		for ; heights != 0; heights &= heights - 1 {
			height := bits.TrailingZeros8(heights)
			length, size := depth+height, 1<<height
			from, to := counts[length]&^(2*size-1), counts[length]&^(size-1)
			if height == tallest {
				from = 0
			}
			for ; from < to; from += size {
				leaves = append(leaves, leaf{uint8(depth), uint8(height), uint8(rank)})
				*(*[64]byte)(t.symbols[rank:]) = [64]byte(byLength[length][from:])
				rank += size
			}
		}
	}
	t.size = rank
	return leaves
}

// sortByLength fills byLength, and returns how many symbols have each length. It
// takes four quarters at once, as each step within one waits for the step before.
func (t *treeBuilder) sortByLength(c *Code) (counts [16]int) {
	var found [16][4]uint8
	size := uint8((c.end + 3) / 4)
	note := func(quarter int, symbol uint8) {
		length := c.lengths[symbol] % 16
		t.quarters[length][quarter][found[length][quarter]%64] = symbol
		found[length][quarter]++
	}
	for i := range size {
		note(0, i)
		note(1, i+size)
		note(2, i+2*size)
		note(3, i+3*size)
	}
	for length := 1; length <= MaxLength; length++ {
		if found[length] == [4]uint8{} {
			continue
		}
		for quarter, n := range found[length] {
			*(*[64]byte)(t.byLength[length][counts[length]:]) = t.quarters[length][quarter]
			counts[length] += int(n)
		}
	}
	return counts
}

// link builds the canonical tree over the leaves: each takes the leftmost free
// place at its depth.
func (t *tree) link(leaves []leaf) {
	type branch struct{ node, childDepth uint8 }
	var open [MaxLength]branch // inner nodes that still lack a right child
	var next, depth, opened uint8
	for i, l := range leaves {
		if i > 0 {
			opened--
			t.nodes[open[opened].node].right = next
			depth = open[opened].childDepth
		}
		for ; depth < l.depth; depth++ {
			t.nodes[next] = node{first: l.first}
			open[opened] = branch{next, depth + 1}
			next, opened = next+1, opened+1
		}
		t.nodes[next] = node{first: l.first, bits: l.bits}
		next++
	}
}

// scratchSize is the size of a buffer for n symbols at every level of a tree,
// where each level may round up to a chunk.
func scratchSize(n int) int { return kernel.Padded(n) + (MaxLength+2)*kernel.Chunk }

// Strings returns each symbol's code as a string of 0 and 1: its path in the
// tree, then its field in its leaf.
func (c *Code) Strings() (codes [256]string) {
	var t tree
	new(treeBuilder).build(&t, c)
	var visit func(at uint8, path string)
	visit = func(at uint8, path string) {
		this := t.nodes[at]
		if !this.isLeaf() {
			visit(at+1, path+"0")
			visit(this.right, path+"1")
			return
		}
		for field := range 1 << this.bits {
			// The leading 1 keeps the field's zeros, and is cut off.
			codes[t.symbols[int(this.first)+field]] = path + strconv.FormatInt(int64(1<<this.bits|field), 2)[1:]
		}
	}
	visit(0, "")
	return codes
}
