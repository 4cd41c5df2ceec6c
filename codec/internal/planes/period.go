package planes

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// Records that are wider than MaxWidth, such as the samples of many channels, are coded as rows of
// single elements. Their neighbours may have nothing in common, but a stretch of bytes resembles the
// one a record later.

const (
	maxPeriod = 2 << 10 // bytes
	// A short stretch is compared at every distance, and a long one elsewhere at the best.
	periodStretch, periodCheck = 2 * kernel.Chunk, 1 << 10
	// At a period, 1/periodDivisor of the bytes must be equal, and twice as many as at most distances.
	periodDivisor = 8
	// Rows must save 1/1024 of the block. Estimates cannot tell apart the layouts that leave next to nothing of a counter.
	periodSavingDivisor = 1024
)

// WithPeriod tries rows that are as long as the block's period. It reports whether that promises to be smaller than g.
func (e *Encoder) WithPeriod(src []byte, effort *Effort, g Guess) (Guess, bool) {
	if !effort.Rows || len(src) < 8*maxPeriod || !e.begin(src, effort) {
		return g, false
	}
	defer e.end()
	period := e.findPeriod()
	if period == 0 {
		return g, false
	}
	best := g
	for _, size := range [...]int{1, 2, 3, 4, 8} {
		if period%size != 0 {
			continue
		}
		// The residuals of single bytes show where an element's low byte lies.
		s, bytewise := &e.search, Plain(size)
		bytewise.Row = period / size
		s.Encoder = e
		s.plain = e.judgePlanes(bytewise, &s.profile, nil)
		if size == 1 {
			best = e.choose(best, s.plain)
			continue
		}
		for _, l := range s.elementsOf(size) {
			if l.Size > 0 {
				l.Row = bytewise.Row
				best = e.choose(best, e.judge(l))
			}
		}
	}
	if best.Bytes > g.Bytes-len(src)/periodSavingDivisor {
		return g, false
	}
	return best, true
}

// findPeriod returns the shortest distance at which the bytes agree about as well as at any, or 0.
func (e *Encoder) findPeriod() int {
	e.counts = slices.Grow(e.counts[:0], maxPeriod)[:maxPeriod-kernel.MinRow+1]
	stretch := e.src[len(e.src)/3:]
	e.kernels.CountEqual(e.counts, stretch[:periodStretch], stretch[kernel.MinRow:])
	most, sum := 0, 0
	for _, count := range e.counts {
		most = max(most, int(count))
		sum += int(count)
	}
	if most < periodStretch/periodDivisor || most*len(e.counts) < 2*sum {
		return 0
	}
	period := kernel.MinRow + slices.IndexFunc(e.counts, func(count uint16) bool { return int(count) >= most-most/8 })
	check, equal := e.src[2*len(e.src)/3:], e.counts[:1]
	e.kernels.CountEqual(equal, check[:periodCheck], check[period:])
	if int(equal[0]) < periodCheck/periodDivisor {
		return 0
	}
	return period
}
