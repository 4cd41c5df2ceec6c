package sequence

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/huffman"
)

// A region is a stretch of literals that shares one table.
type region struct {
	size     int
	counts   *huffman.Counts
	estimate huffman.Estimate
	// joined is the estimate for this region and the next as one, and gain the
	// bytes that joining them would save.
	joined huffman.Estimate
	gain   int
}

// A regionFinder finds where the statistics of its input change. It counts small
// pieces, then keeps joining the two neighbours that gain most by it.
type regionFinder struct {
	huffman.Counter
	regions []region
	counts  []huffman.Counts
	both    huffman.Counts
}

// find returns the regions of src. If stride is above 1 their counts are samples.
func (d *regionFinder) find(src []byte, stride int, effort *Effort) []region {
	pieces := max(len(src)/effort.Piece, 1)
	if len(d.counts) < pieces {
		d.counts = make([]huffman.Counts, pieces)
	}
	d.regions = d.regions[:0]
	for i := range pieces {
		piece, counts := src[i*effort.Piece:], &d.counts[i]
		if i < pieces-1 {
			piece = piece[:effort.Piece]
		}
		d.Count(counts, piece, stride)
		d.regions = append(d.regions, region{size: len(piece), counts: counts, estimate: counts.Estimate(d.Kernels)})
	}

	if d.joinAll(len(src), effort) {
		return d.regions
	}
	for i := range pieces - 1 {
		d.weighJoin(i, effort)
	}
	for len(d.regions) > 1 {
		best := 0
		for i := range len(d.regions) - 1 {
			if d.regions[i].gain > d.regions[best].gain {
				best = i
			}
		}
		if d.regions[best].gain < 0 {
			break
		}
		p, next := &d.regions[best], &d.regions[best+1]
		p.counts.Sum(d.Kernels, p.counts, next.counts)
		p.size, p.estimate = p.size+next.size, p.joined
		d.regions = slices.Delete(d.regions, best+1, best+2)
		d.weighJoin(best-1, effort)
		d.weighJoin(best, effort)
	}
	return d.regions
}

// joinAll is the quick way for even data: if all possible cuts together would
// not pay for one more table, it makes one region of the pieces.
func (d *regionFinder) joinAll(size int, effort *Effort) bool {
	if len(d.regions) < 3 {
		return false
	}
	clear(d.both[:])
	apart := 0
	for _, p := range d.regions {
		d.both.Sum(d.Kernels, &d.both, p.counts)
		apart += storedSize(p.estimate, p.size) - p.estimate.Symbols/2
	}
	all := d.both.Estimate(d.Kernels)
	if storedSize(all, size) > apart+effort.TableCost {
		return false
	}
	d.regions = append(d.regions[:0], region{size: size, counts: &d.both, estimate: all})
	return true
}

// weighJoin works out the gain from joining regions i and i+1, if both exist.
func (d *regionFinder) weighJoin(i int, effort *Effort) {
	if i < 0 || i+1 >= len(d.regions) {
		return
	}
	p, next := &d.regions[i], &d.regions[i+1]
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

// strayHead returns how many bytes at the start of src, which begins with r, are better left out of its code. They are the
// file's header in front of a few small values. Beside two common bytes, a third makes the code half as long again.
func (r *region) strayHead(src []byte) (n int) {
	const (
		mostBits    = 4   // of entropy for a byte: in a larger code, a few more bytes cost little
		rareDivisor = 64  // a stray byte is rarer than one in so many
		firstWithin = 8   // bytes of the start
		quiet       = 128 // bytes without a stray one end the head
		headDivisor = 64  // the head is no more than one in so many bytes
	)
	if r.estimate.Bits > mostBits*r.estimate.Total || r.size < headDivisor*quiet {
		return 0
	}
	rare := uint32(r.estimate.Total / rareDivisor)
	for at, end := 0, firstWithin; at < end; at++ {
		if r.counts[src[at]] >= rare {
			continue
		}
		n, end = at+1, at+1+quiet
		if n > r.size/headDivisor {
			return 0
		}
	}
	return n
}
