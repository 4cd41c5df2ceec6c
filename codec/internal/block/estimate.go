package block

import (
	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
)

// closeLook is the sample for weighing one plan against another. A quick search compares its layouts at the same
// few places. Those of two plans differ, and the data may vary more from place to place than the plans do.
var closeLook = planes.Effort{Sample: 4 << 10, Snippets: 16}

// estimate guesses the size of the payload for a plan without matches that suits the block.
func (e *Encoder) estimate(p plan, sample *planes.Effort) int {
	size := e.estimateMask(p.mask)
	if !p.scale.Exists() {
		return size + e.estimateRecords(e.keptBy(p.mask), p.layout, sample)
	}
	numbers, _ := e.scaledBy(p)
	size += len(numbers.Header) + e.sequences.Estimate(numbers.Corrections)
	size += e.estimateRecords(numbers.Integers, p.layout, sample)
	return size + e.estimateRecords(numbers.Misfits, misfitLayout(numbers, &p.scale), sample)
}

// estimateMask is for all but the kept elements.
func (e *Encoder) estimateMask(m masked.Mask) int {
	if !m.Exists() {
		return 0
	}
	p := e.maskedBy(m)
	if p.bitmapMask.Exists() {
		return e.sequences.Estimate(p.bitmap.Bitmap) + e.sequences.Estimate(p.bitmap.Kept)
	}
	return e.sequences.Estimate(p.elements.Bitmap)
}

func (e *Encoder) estimateRecords(src []byte, l planes.Layout, sample *planes.Effort) int {
	if l.Exists() && l.Suits(len(src)) {
		return e.planes.Judge(src, sample, l)
	}
	return e.sequences.Estimate(src)
}

// An estimate may be one estimateError-th too large. That for planes takes no account of runs,
// so one runsShare-th of a block may come to nothing, as it does with counters.
const estimateError, runsShare = 8, 16

// mayWin reports that a plan with that estimate could give the smallest payload yet.
func (e *Encoder) mayWin(estimate int) bool {
	return estimate-max(estimate/estimateError, len(e.src)/runsShare) < e.best.size
}
