//go:build !purego

package kernel

import (
	"math/bits"
	"sync/atomic"
)

// A permutation moves the bytes of a 64-byte vector, and zeroes those outside its mask.
type permutation struct {
	from [64]byte
	mask uint64
}

func (p *permutation) set(to, from int) {
	p.from[to] = byte(from)
	p.mask |= 1 << to
}

// shuffles512 are the shuffles for AVX-512, where a permutation reaches across the whole vector.
// That takes as many whole records as fit.
type shuffles512 struct {
	in, out permutation    // between memory and lanes
	base    permutation    // the base, in the lanes of its record's other elements
	history permutation    // one record from memory, in the place of each
	last    permutation    // the last record, in the place of each
	shifts  [6]permutation // up by 1, 2, 4 and so on records, for a prefix sum
	lowest  uint64         // the lowest bit of each element
	bytes   int            // of memory that a vector takes
	steps   int            // the shifts that are needed
	hasBase int            // 0 if not
}

// perVector512 is how many bytes of elements fit the lanes.
func (e Element) perVector512() int { return 4 * e.perVector() }

var knownShuffles512 [9][2][64 + 1][MaxChannels + 1]atomic.Pointer[shuffles512]

func shuffles512For(e Element, width, base int) *shuffles512 {
	order := 0
	if e.BigEndian {
		order = 1
	}
	slot := &knownShuffles512[e.Size][order][width][base]
	if slot.Load() == nil {
		slot.Store(newShuffles512(e, width, base))
	}
	return slot.Load()
}

func newShuffles512(e Element, width, base int) *shuffles512 {
	lane, records := 64*e.Size/e.perVector512(), e.perVector512()/width
	record := width / e.Size * lane // in bytes of the vector
	p := &shuffles512{bytes: records * width, steps: bits.Len(uint(records - 1)), hasBase: base}
	p.lowest = shufflesFor(e, e.Size, 0).lowest
	for at := range p.bytes {
		i := e.laneByte(at, lane)
		p.in.set(i, at)
		p.out.set(at, i)
		p.history.set(i, at%width)
		p.last.set(i, (records-1)*record+i%record)
		if base > 0 && i%record/lane != base-1 {
			p.base.set(i, i-i%record+(base-1)*lane+i%lane)
		}
		for step := range p.steps {
			if from := i - record<<step; from >= 0 {
				p.shifts[step].set(i, from)
			}
		}
	}
	return p
}

// The loops, by element size. They are as predictLoop and restoreLoop, and take n bytes
// or up to 64 more.
var (
	predict512BySize = [...]func(dst, src *byte, n, width, deltas int, p *shuffles512){1: predict512x1, predict512x2, predict512x3, predict512x4, 8: predict512x8}
	restore512BySize = [...]func(dst, src *byte, n, width, deltas int, p *shuffles512){1: restore512x1, restore512x2, restore512x3, restore512x4, 8: restore512x8}
)

func predict512(dst, src []byte, n int, p Prediction) {
	width := p.Width
	if p.Base == 0 { // no element looks at another, so vectors need not keep to records
		width = p.Size
	}
	predict512BySize[p.Size](&dst[0], &src[p.History()], n, p.Width, p.Deltas, shuffles512For(p.Element, width, p.Base))
}

func restore512(dst, residuals []byte, n int, p Prediction) {
	if p.Width > p.perVector512() {
		vectorRecords.restore(dst, residuals, n, p)
		return
	}
	restore512BySize[p.Size](&dst[p.History()], &residuals[0], n, p.Width, p.Deltas, shuffles512For(p.Element, p.Width, p.Base))
}

//go:noescape
func predict512x1(dst, src *byte, n, width, deltas int, p *shuffles512)

//go:noescape
func predict512x2(dst, src *byte, n, width, deltas int, p *shuffles512)

//go:noescape
func predict512x3(dst, src *byte, n, width, deltas int, p *shuffles512)

//go:noescape
func predict512x4(dst, src *byte, n, width, deltas int, p *shuffles512)

//go:noescape
func predict512x8(dst, src *byte, n, width, deltas int, p *shuffles512)

//go:noescape
func restore512x1(dst, src *byte, n, width, deltas int, p *shuffles512)

//go:noescape
func restore512x2(dst, src *byte, n, width, deltas int, p *shuffles512)

//go:noescape
func restore512x3(dst, src *byte, n, width, deltas int, p *shuffles512)

//go:noescape
func restore512x4(dst, src *byte, n, width, deltas int, p *shuffles512)

//go:noescape
func restore512x8(dst, src *byte, n, width, deltas int, p *shuffles512)
