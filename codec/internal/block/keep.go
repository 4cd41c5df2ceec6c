package block

import (
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
)

// Levels 1 to 5, 7 and 8 choose from a sample, and code most blocks only once. This is the rule for
// keeping a plan: a block is coded by the plan of the one before, if that suits it. It is searched
// only if that plan does not suit it, or gives sizes unlike the last ones.

const (
	// If the sizes of its planes move by one changeShare-th of a block in all, the data may be of
	// another kind, as where a tar goes from samples to weights.
	changeShare = 32
	// A block is then coded again if another plan promises to save one recodeShare-th of it.
	// Smaller differences are mostly the scatter of the samples.
	recodeShare = 48
	// For a block that shrinks to little, both shares are of changeRatio times its payload instead.
	changeRatio = 8
	// A layout that is wider is kept only if the hints fit it. Coding so many planes in vain takes far longer than they do.
	widestUnchecked = 8
)

// chooseBySample reports whether the last block's plan has served.
func (e *Encoder) chooseBySample() (isKept bool) {
	if len(e.effort.searches) == 0 {
		e.code(plan{})
		return true
	}
	kept, suits := e.carryPlan()
	isSteady := false
	if suits {
		e.code(kept)
		isSteady = e.isLikeLast(&e.planned)
	}
	wanted := e.wantSearches(isSteady)
	if suits && wanted == (searches{}) {
		return true
	}
	if kept.scale.Exists() && e.planned.size < len(e.src)/sparseShare { // other searches would not do better
		wanted = searches{}
	}
	found := e.search(wanted, kept)
	if suits && (found == kept || !e.isWorthRecoding(found)) {
		found = kept
	}
	isNew := !suits || found != kept
	if len(e.effort.searches) > 1 && (isNew || wanted[thoroughSearch]) {
		found = e.refine(found)
	}
	isKept = suits && found == kept
	if !isKept && (!e.best.hasMatches() || e.mayWin(e.estimate(found, e.quickSearch()))) {
		e.code(found)
	}
	return isKept
}

// isWorthRecoding weighs a new plan against the one that the block has been coded by.
func (e *Encoder) isWorthRecoding(p plan) bool {
	kept := e.planned.plan
	estimate := e.estimate(p, &closeLook) + e.significant(recodeShare)
	if estimate >= e.planned.size {
		return false
	}
	// Estimates are a little too small. Where only the layouts differ, a second one costs little and errs alike.
	return p.mask != kept.mask || p.scale != kept.scale || kept.matches || estimate < e.estimate(kept, &closeLook)
}

// significant returns one share-th of the block. For a block that shrinks to little, that is less.
func (e *Encoder) significant(share int) int {
	return min(len(e.src), changeRatio*e.best.size+len(e.src)/changeShare) / share
}

// carryPlan returns the last block's plan, as it applies to this one. If that does not suit it, it returns the zero plan.
func (e *Encoder) carryPlan() (p plan, suits bool) {
	last := &e.last
	if last.size == 0 {
		return plan{}, false
	}
	p.mask = last.mask.After(MaxSize)
	if p.mask.Exists() && len(e.src) < 2*p.mask.Size {
		return plan{}, false
	}
	src := e.keptBy(p.mask)
	if p.mask.Exists() && !p.mask.StillServes(len(src), len(e.src)) {
		return plan{}, false
	}
	p.layout, p.matches = last.layout, last.matches
	if last.scale.Exists() {
		return e.carryScale(p, src)
	}
	if !p.layout.Exists() {
		return p, p.mask.Exists() || !e.mayHoldNumbers()
	}
	p.layout = p.layout.After(last.kept)
	if !p.layout.Suits(len(src)) || p.layout.Width > widestUnchecked && !e.hintsUnder(p.mask).Fit(p.layout.Width) {
		return plan{}, false
	}
	return p, true
}

// mayHoldNumbers is for a block after one without records. Under Huffman coding alone, numbers may
// take as much as the other data did. So their hints get a search, unless that has failed twice.
func (e *Encoder) mayHoldNumbers() bool {
	if e.backoffs[layoutSearch].failures > 1 || len(e.src) < quickSearch.MinBlock || looksLikeText(e.src) {
		return false
	}
	return e.hintsUnder(masked.Mask{}).OfNumbers() != planes.Hints{}
}

// looksLikeText reports that a small sample has only printable ASCII and white space. It takes a fraction of the hints' time.
func looksLikeText(src []byte) bool {
	const snippets, size = 8, 8
	for i := range snippets {
		for _, b := range src[kernel.SamplePlace(i, len(src)-size):][:size] {
			if b < '\t' || b > '~' {
				return false
			}
		}
	}
	return true
}

// carryScale searches only for a layout, and only if the integers have another size than the last ones.
func (e *Encoder) carryScale(p plan, src []byte) (plan, bool) {
	p.scale = e.last.scale
	if !e.scales.MayServe(src, &p.scale) {
		return plan{}, false
	}
	numbers, ok := e.scaledBy(p)
	switch {
	case !ok:
		return plan{}, false
	case p.layout.Size == numbers.Width && p.layout.Suits(len(numbers.Integers)):
		return p, true
	}
	return e.withIntegers(p, &e.effort.integers)
}

// isLikeLast compares the sizes of the planes with the last block's, for as many kept bytes.
func (e *Encoder) isLikeLast(o *outcome) bool {
	last, change := &e.last, 0
	for j, size := range o.sizes {
		if size > 0 || last.sizes[j] > 0 {
			change += distance(int(size), int(int64(last.sizes[j])*int64(o.kept)/int64(max(last.kept, 1))))
		}
	}
	return change <= e.significant(changeShare)
}

func distance(a, b int) int { return max(a-b, b-a) }
