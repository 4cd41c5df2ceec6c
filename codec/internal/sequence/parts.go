package sequence

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/huffman"
)

// A part is a stretch of literals that shares one table.
type part struct {
	size     int
	counts   *huffman.Counts
	estimate huffman.Estimate
	// joined is the estimate for this part and the next as one, and gain the
	// bytes that joining them would save.
	joined huffman.Estimate
	gain   int
}

// A divider finds where the statistics of its input change. It counts small
// pieces, then keeps joining the two neighbours that gain most by it.
type divider struct {
	huffman.Counter
	parts  []part
	counts []huffman.Counts
	both   huffman.Counts
}

// divide returns the parts of src. If stride is above 1 their counts are samples.
func (d *divider) divide(src []byte, stride int, effort *Effort) []part {
	pieces := max(len(src)/effort.Piece, 1)
	if len(d.counts) < pieces {
		d.counts = make([]huffman.Counts, pieces)
	}
	d.parts = d.parts[:0]
	for i := range pieces {
		piece, counts := src[i*effort.Piece:], &d.counts[i]
		if i < pieces-1 {
			piece = piece[:effort.Piece]
		}
		d.Count(counts, piece, stride)
		d.parts = append(d.parts, part{size: len(piece), counts: counts, estimate: counts.Estimate(d.Kernels)})
	}

	if d.joinAll(len(src), effort) {
		return d.parts
	}
	for i := range pieces - 1 {
		d.weighJoin(i, effort)
	}
	for len(d.parts) > 1 {
		best := 0
		for i := range len(d.parts) - 1 {
			if d.parts[i].gain > d.parts[best].gain {
				best = i
			}
		}
		if d.parts[best].gain < 0 {
			break
		}
		p, next := &d.parts[best], &d.parts[best+1]
		p.counts.Sum(d.Kernels, p.counts, next.counts)
		p.size, p.estimate = p.size+next.size, p.joined
		d.parts = slices.Delete(d.parts, best+1, best+2)
		d.weighJoin(best-1, effort)
		d.weighJoin(best, effort)
	}
	return d.parts
}

// joinAll is the quick way for even data: if all possible cuts together would
// not pay for one more table, it makes one part of the pieces.
func (d *divider) joinAll(size int, effort *Effort) bool {
	if len(d.parts) < 3 {
		return false
	}
	clear(d.both[:])
	apart := 0
	for _, p := range d.parts {
		d.both.Sum(d.Kernels, &d.both, p.counts)
		apart += storedSize(p.estimate, p.size) - p.estimate.Symbols/2
	}
	all := d.both.Estimate(d.Kernels)
	if storedSize(all, size) > apart+effort.TableCost {
		return false
	}
	d.parts = append(d.parts[:0], part{size: size, counts: &d.both, estimate: all})
	return true
}

// weighJoin works out the gain from joining parts i and i+1, if both exist.
func (d *divider) weighJoin(i int, effort *Effort) {
	if i < 0 || i+1 >= len(d.parts) {
		return
	}
	p, next := &d.parts[i], &d.parts[i+1]
	d.both.Sum(d.Kernels, p.counts, next.counts)
	p.joined = d.both.Estimate(d.Kernels)
	p.gain = storedSize(p.estimate, p.size) + storedSize(next.estimate, next.size) + effort.TableCost -
		storedSize(p.joined, p.size+next.size)
}

// storedSize guesses the size of n bytes in the best mode for them.
func storedSize(e huffman.Estimate, n int) int {
	if e.Symbols == 1 {
		return 1
	}
	e.Bits = max(e.Bits, e.Total) // no code is shorter than a bit
	return min(e.Size(n), n)
}
