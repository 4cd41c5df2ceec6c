package huffman

import (
	"bytes"
	"errors"

	"github.com/hzip/hzip/codec/internal/kernel"
)

var errNodes = errors.New("coded bits do not fit their symbol count")

// A Decoding is a stored table, and its tree. The zero value has none.
type Decoding struct {
	table []byte
	tree  tree
}

// A Decoder decodes bytes with the table that it has read last.
type Decoder struct {
	Kernels *kernel.Set
	// Ahead is fetched meanwhile.
	Ahead kernel.Prefetch

	code    Code
	builder treeBuilder
	tree    *tree
	scratch []byte
	in      []byte
	used    int
}

// ReadTable reads the table at the start of src into c, and returns its size. If c has the
// same table already, as the encoder has kept a code, that costs only a comparison.
func (d *Decoder) ReadTable(c *Decoding, src []byte) (int, error) {
	d.tree = &c.tree
	if len(c.table) > 0 && bytes.HasPrefix(src, c.table) {
		return len(c.table), nil
	}
	size, err := d.code.ReadTable(src)
	if err != nil {
		return 0, err
	}
	d.builder.build(&c.tree, &d.code)
	c.table = append(c.table[:0], src[:size]...)
	return size, nil
}

// Decode fills dst, which is not empty, from the nodes at the start of src, and
// returns their size. src must have kernel.Slack bytes of spare capacity. The spare
// capacity of dst is scratch.
func (d *Decoder) Decode(dst, src []byte) (int, error) {
	// Merge wants room for all of a node's symbols on either side, hence 2n.
	n, size := len(dst), scratchSize(2*len(dst))
	if len(d.scratch) < 2*size {
		d.scratch = kernel.Aligned(2 * size)
	}
	children, spare := d.scratch[:size], d.scratch[size:]
	out, fits := dst[:cap(dst)], cap(dst) >= kernel.Padded(n)
	if !fits {
		out = spare // the kernels would write past the end of dst
	}

	d.in, d.used = src, 0
	ok := d.decode(0, n, out, children, spare)
	d.in = nil
	if !ok {
		return 0, errNodes
	}
	if !fits {
		copy(dst, out)
	}
	return d.used, nil
}

// decode reads a subtree in preorder and writes its n symbols to out. Its
// children's symbols go in children, and theirs in spare, which may be out.
func (d *Decoder) decode(at uint8, n int, out, children, spare []byte) bool {
	if n == 0 {
		return true
	}
	this := d.tree.nodes[at]
	if this.isLeaf() {
		fields, ok := d.take(n * int(this.bits))
		if ok {
			symbols := (*[64]byte)(d.tree.symbols[this.first:])
			d.Kernels.Unpack(out, fields[:cap(fields)], n, int(this.bits), symbols, &d.Ahead)
		}
		return ok
	}

	bitmap, ok := d.take(n)
	if !ok {
		return false
	}
	ones := d.Kernels.CountOnes(bitmap[:cap(bitmap)], len(bitmap))
	bitmap = bitmap[:cap(bitmap)]
	if left := d.tree.nodes[at+1]; left.isSymbol() {
		if !d.decode(this.right, ones, children, spare, children) {
			return false
		}
		d.Kernels.MergeSymbol(out, bitmap, children, n, d.tree.symbols[left.first], &d.Ahead)
		return true
	}
	right := children[kernel.Padded(n-ones):]
	if !d.decode(at+1, n-ones, children, spare, children) || !d.decode(this.right, ones, right, spare, right) {
		return false
	}
	d.Kernels.Merge(out, bitmap, children, right, n, &d.Ahead)
	return true
}

// take consumes whole bytes of input for some bits, and checks that the bits
// left over are zero.
func (d *Decoder) take(bits int) ([]byte, bool) {
	start := d.used
	d.used += (bits + 7) / 8
	if d.used > len(d.in) {
		return nil, false
	}
	return d.in[start:d.used], uint(d.in[d.used-1])>>(uint(bits-1)%8+1) == 0
}
