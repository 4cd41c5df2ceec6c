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

// A Guess is a scale, and the size that it may give at best.
type Guess struct {
	Scale
	Bytes int
}

// Find looks for a scale in a block whose records have so many bytes, a multiple of 4. The result
// promises to take less than limit.
func (e *Encoder) Find(src []byte, record, limit int, effort *Effort) (Guess, bool) {
	if len(src) < MinBlock {
		return Guess{}, false
	}
	e.src, e.limit = src, limit
	defer func() { e.src = nil }()
	for _, size := range [...]int{8, 4} {
		if record%size != 0 {
			continue
		}
		if guess, found := e.findOfSize(size, record, effort); found {
			return guess, true
		}
	}
	return Guess{}, false
}

// findOfSize tries each phase and byte order. The first floats that beat the limit end the search. Integers
// do not: their bytes often have a small common divisor when they are misread too.
func (f *finder) findOfSize(size, record int, effort *Effort) (best Guess, ok bool) {
	for head := range size {
		for _, bigEndian := range [...]bool{false, true} {
			// Timestamps can look like floats, and the reverse, so each is judged.
			for _, isFloat := range [...]bool{true, false} {
				if isFloat && ok {
					continue
				}
				format := Format{Element: kernel.Element{Size: size, BigEndian: bigEndian}, IsFloat: isFloat, Head: head}
				guess, found := f.findFor(format, record, effort)
				if !found || guess.Bytes >= f.limit {
					continue
				}
				if isFloat {
					return guess, true
				}
				if !ok || guess.beats(&best) {
					best, ok = guess, true
				}
			}
		}
	}
	return best, ok
}

// beats compares two readings of the same integers. Their estimates differ mostly by chance, so
// a reading wins only if its integers lie clearly closer together.
func (g *Guess) beats(other *Guess) bool { return g.High-g.Low < (other.High-other.Low)/2 }

// FindNext is Find for the block after a full one that had the scale last. It tries only the same format. If a
// sample shows no scale there, as happens by chance, it judges the last one.
func (e *Encoder) FindNext(src []byte, last *Scale) (Guess, bool) {
	if len(src) < MinBlock {
		return Guess{}, false
	}
	e.src = src
	defer func() { e.src = nil }()
	kept := Guess{Scale: *last, Bytes: e.estimate(last)}
	e.limit = kept.Bytes
	guess, found := e.findFor(last.Format, last.Columns*last.Size, &Effort{})
	if found && guess.Bytes <= kept.Bytes {
		return guess, true
	}
	return kept, kept.Bytes < len(src)/2+len(src)/4
}

func (f *finder) findFor(format Format, record int, effort *Effort) (Guess, bool) {
	if !format.IsFloat {
		s, found := f.findDivisor(format)
		if !found {
			return Guess{}, false
		}
		s.Columns = record / s.Size
		return Guess{s, f.estimate(&s)}, true
	}
	if !f.looksLikeFloats(format) {
		return Guess{}, false
	}
	if decimal, found := f.findDecimal(format); found {
		// The next steps take longer, and seldom save a fifth.
		if rough, ok := f.judge(format, decimal, math.Inf(-1), math.Inf(1), record); !ok || rough.Bytes > f.limit+f.limit/4 {
			return Guess{}, false
		}
		f.sortFloats(format, sampleSize)
		low, high := f.dropOutliers()
		if f.correctionBits(format.Element, decimal) > 0 { // they may have been computed, not parsed
			decimal = f.bestNear(format.Element, decimal, decimal.Step/decimal.Divisor, 0)
		}
		return f.judge(format, decimal, low, high, record)
	}
	if len(f.src) < minStepBlock || format.Size == 8 && f.isPairsOfFloats(format) {
		return Guess{}, false
	}
	for _, size := range [...]int{sampleSize, effort.StepSample} {
		if size == 0 {
			break
		}
		f.sortFloats(format, size)
		low, high := f.dropOutliers()
		if step, zero, found := f.findStep(format.Size); found {
			return f.judge(format, f.bestGrid(format.Element, step, zero), low, high, record)
		}
	}
	return Guess{}, false
}

// judge completes a scale for floats, of which only those between low and high are to fit.
func (f *finder) judge(format Format, floats kernel.Scale, low, high float64, record int) (Guess, bool) {
	if !isValid(floats) {
		return Guess{}, false
	}
	s := Scale{Format: format, Columns: record / format.Size, Floats: floats}
	s.Low = max(floats.Unrounded(low, floats.Inverse()), -maxInteger)
	s.High = min(floats.Unrounded(high, floats.Inverse()), maxInteger)
	return Guess{s, f.estimate(&s)}, true
}
