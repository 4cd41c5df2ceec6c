package scaled

import (
	"math"

	"github.com/hzip/hzip/codec/internal/kernel"
)

const (
	// MinBlock is the size of the smallest block that is searched.
	MinBlock = 1 << 10
	// minStepBlock is the size of the smallest that is searched for a free step, whose sorting takes the most time.
	minStepBlock = 32 << 10
)

// A Candidate is a scale, and the size that it may give at best.
type Candidate struct {
	Scale
	Bytes int
}

// Find looks for a scale in a block. record is the size of its records, a multiple of 4. The result
// promises to take less than limit. stepSample floats are sorted to find a step, if a small sample shows none.
func (f *Finder) Find(src []byte, record, limit, stepSample int) (Candidate, bool) {
	if len(src) < MinBlock {
		return Candidate{}, false
	}
	f.src, f.limit = src, limit
	defer func() { f.src = nil }()
	for _, size := range [...]int{8, 4} {
		if record%size != 0 {
			continue
		}
		if candidate, found := f.findOfSize(size, record, stepSample); found {
			return candidate, true
		}
	}
	return Candidate{}, false
}

// findOfSize tries each phase and byte order. The first floats that beat the limit end the search. Integers
// do not: their bytes often have a small common divisor when they are misread too.
func (f *Finder) findOfSize(size, record, stepSample int) (best Candidate, ok bool) {
	for head := range size {
		for _, bigEndian := range [...]bool{false, true} {
			// Timestamps can look like floats, and the reverse, so each is judged.
			for _, isFloat := range [...]bool{true, false} {
				format := Format{Element: kernel.Element{Size: size, BigEndian: bigEndian}, IsFloat: isFloat, Head: head}
				candidate, found := f.findFor(format, record, stepSample)
				if !found || candidate.Bytes >= f.limit {
					continue
				}
				if isFloat {
					return candidate, true
				}
				if !ok || f.beats(&candidate, &best) {
					best, ok = candidate, true
				}
			}
		}
	}
	return best, ok
}

// beats compares two readings of the same integers. Their estimates differ mostly by chance, so the one wins
// whose integers lie clearly closer together. Otherwise the one with fewer misfits does: in a wrong phase,
// each missing value makes two. If a stretch shows none, the smaller step has more often the right phase.
func (f *Finder) beats(g, other *Candidate) bool {
	span, otherSpan := g.High-g.Low, other.High-other.Low
	if span < otherSpan/2 || otherSpan < span/2 {
		return span < otherSpan
	}
	misfits, otherMisfits := f.countMisfits(&g.Scale), f.countMisfits(&other.Scale)
	return misfits < otherMisfits || misfits == 0 && g.Step < other.Step
}

// countMisfits looks at a stretch of integers in the middle of the block.
func (f *Finder) countMisfits(s *Scale) (misfits int) {
	const stretch = 2 << 10
	start, d := len(f.src)/2&^7+s.Head, newDivider(s)
	for at := start; at < start+min(stretch, len(f.src)/4); at += s.Size {
		if _, correction := f.integerAt(s, d, at); correction == kernel.Misfit {
			misfits++
		}
	}
	return misfits
}

// MayServe reports that a sample of src shrinks by a quarter under the scale of the block before.
func (f *Finder) MayServe(src []byte, last *Scale) bool {
	f.src = src
	defer func() { f.src = nil }()
	return len(src) >= MinBlock && f.estimate(last) < len(src)-len(src)/4
}

// findFor looks for the scale that suits a format: a divisor for integers, and else decimals or a free step.
func (f *Finder) findFor(format Format, record, stepSample int) (Candidate, bool) {
	if !format.IsFloat {
		return f.findForIntegers(format, record)
	}
	if !f.looksLikeFloats(format) {
		return Candidate{}, false
	}
	if decimal, found := f.findDecimal(format); found {
		return f.refineDecimal(format, decimal, record)
	}
	return f.findFreeStep(format, record, stepSample)
}

func (f *Finder) findForIntegers(format Format, record int) (Candidate, bool) {
	s, found := f.findDivisor(format)
	if !found {
		return Candidate{}, false
	}
	s.Columns = record / s.Size
	return Candidate{s, f.estimate(&s)}, true
}

func (f *Finder) refineDecimal(format Format, decimal kernel.FloatScale, record int) (Candidate, bool) {
	// The next steps take longer, and seldom save a fifth.
	if rough, ok := f.judge(format, decimal, math.Inf(-1), math.Inf(1), record); !ok || rough.Bytes > f.limit+f.limit/4 {
		return Candidate{}, false
	}
	f.sortFloats(format, sampleSize)
	low, high := f.dropOutliers()
	if f.correctionBits(format.Element, decimal) > 0 { // they may have been computed, not parsed
		decimal = f.bestNear(format.Element, decimal, decimal.Step/decimal.Divisor, 0)
	}
	return f.judge(format, decimal, low, high, record)
}

// findFreeStep tries a small sample, and then one of stepSample floats.
func (f *Finder) findFreeStep(format Format, record, stepSample int) (Candidate, bool) {
	if len(f.src) < minStepBlock {
		return Candidate{}, false
	}
	for _, size := range [...]int{sampleSize, stepSample} {
		if size == 0 {
			break
		}
		f.sortFloats(format, size)
		low, high := f.dropOutliers()
		if step, zero, found := f.findStep(format.Size); found {
			floats := f.bestNear(format.Element, kernel.FloatScale{Step: step, Divisor: 1, Zero: zero}, step, zero)
			return f.judge(format, floats, low, high, record)
		}
	}
	return Candidate{}, false
}

// judge completes a scale for floats, of which only those between low and high are to fit.
func (f *Finder) judge(format Format, floats kernel.FloatScale, low, high float64, record int) (Candidate, bool) {
	if !isValid(floats) {
		return Candidate{}, false
	}
	s := Scale{Format: format, Columns: record / format.Size, Floats: floats}
	limit := float64(maxInteger)
	if format.Size == 4 { // or a few bytes of a header would make all integers wider than the floats
		limit = math.MaxInt32
	}
	s.Low = max(floats.Unrounded(low, floats.Inverse()), -limit)
	s.High = min(floats.Unrounded(high, floats.Inverse()), limit)
	return Candidate{s, f.estimate(&s)}, true
}
