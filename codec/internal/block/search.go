package block

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
)

// The functions of this file look at the block in hand and return a plan. They code nothing, and remember nothing.

// search returns the best plan that the wanted searches find. known suits the block, and stands in for the other searches.
func (e *Encoder) search(wanted searches, known plan) plan {
	if known.mask.Exists() {
		return e.searchUnder(known.mask, wanted, known)
	}
	rivals := append(e.rivals[:0], masked.Found{})
	if wanted[maskSearch] {
		rivals = e.findMasks(rivals)
	}
	if slices.ContainsFunc(rivals, isSure) {
		rivals = rivals[1:]
	}
	best := e.searchUnder(rivals[0].Mask, wanted, known)
	rivals = rivals[1:]
	if best.scale.Exists() && wanted[maskSearch] { // under which a common or repeated value is just a small integer
		rivals = e.appendMisfitMask(slices.DeleteFunc(rivals, func(m masked.Found) bool { return !m.IsSure }), best)
	}
	if len(rivals) == 0 {
		return best
	}
	lowest := e.estimate(best, &closeLook)
	for _, m := range rivals {
		rival := e.searchUnder(m.Mask, wanted, known)
		if size := e.estimate(rival, &closeLook); size < lowest {
			best, lowest = rival, size
		}
	}
	return best
}

func isSure(m masked.Found) bool { return m.IsSure }

// appendMisfitMask appends the mask for a value that is most of a plan's misfits, if there is one. A sample of the
// block may miss such a value, as it does the mark for a missing time in one of a hundred.
func (e *Encoder) appendMisfitMask(masks []masked.Found, p plan) []masked.Found {
	numbers, _ := e.scaledBy(p)
	if len(numbers.Misfits) < len(e.src)/misfitShare {
		return masks
	}
	m, found := masked.ForMost(numbers.Misfits, p.scale.Size)
	m.Head = (p.mask.Head + p.scale.Head) % p.scale.Size
	if !found || m == p.mask {
		return masks
	}
	return append(masks, masked.Found{Mask: m})
}

// Misfits are worth a mask from one misfitShare-th of the numbers on.
const misfitShare = 512

// findMasks appends up to three.
func (e *Encoder) findMasks(masks []masked.Found) []masked.Found {
	first := len(masks)
	masks = e.masks.Find(masks, e.kernels, e.src, e.hintsUnder(masked.Mask{}).ElementSize())
	if len(masks) == first || masks[first].Size > 1 {
		return masks
	}
	// A background of zeros may have hidden the size of the elements.
	size := e.hintsUnder(masks[first].Mask).ElementSize()
	if size == 1 {
		return masks
	}
	masks = e.masks.Find(masks[:first+1], e.kernels, e.src, size)
	if slices.ContainsFunc(masks[first+1:], isSure) && !e.effort.byTrial {
		return slices.Delete(masks, first, first+1)
	}
	return masks
}

// searchUnder looks for the rest of a plan with that mask. known is one that suits the block, or zero.
func (e *Encoder) searchUnder(m masked.Mask, wanted searches, known plan) plan {
	src, quick := e.keptBy(m), e.quickSearch()
	if m.Exists() {
		quick = &e.effort.kept
	}
	if known.mask != m {
		known = plan{}
	}
	var records planes.Guess
	switch {
	case wanted[layoutSearch]:
		records, _ = e.planes.ProbeAt(src, quick, e.hintsUnder(m))
	case !known.scale.Exists():
		records = planes.Guess{Layout: known.layout, Bytes: e.estimateRecords(src, known.layout, quick)}
	}
	withoutScale, withScale := plan{mask: m, layout: records.Layout}, plan{mask: m}
	switch {
	case known.scale.Exists():
		withScale.scale = e.scales.Refit(src, &known.scale)
	case wanted[scaleSearch]:
		withScale.scale = e.findScale(m, records)
	}
	withScale, ok := e.withIntegers(withScale, &e.effort.integers)
	if ok && e.estimate(withScale, &e.effort.integers) < e.estimate(withoutScale, &e.effort.integers) {
		return withScale
	}
	return withoutScale
}

const (
	// The first estimate for scaled numbers is optimistic. It must save one worthShare-th of the one for planes.
	// A small block is alone in its batch, and must bear the whole cost of a false alarm.
	worthShare, smallWorthShare = 6, 3
	// The estimate for planes is far too small for those that are nearly empty. It is taken to be at
	// least one sparseShare-th of the block.
	sparseShare = 8
)

// findScale returns one that promises to beat the records, which may be none, or else the zero scale.
func (e *Encoder) findScale(m masked.Mask, records planes.Guess) scaled.Scale {
	src, hints := e.keptBy(m), e.hintsUnder(m)
	widths := [...]int{records.Width, hints[0], hints[1]}
	i := slices.IndexFunc(widths[:], func(width int) bool { return width > 0 && width%4 == 0 })
	if i < 0 { // they hold no numbers of 4 or 8 bytes
		return scaled.Scale{}
	}
	if !records.Exists() {
		records.Bytes = e.sequences.Estimate(src)
	}
	worth := records.Bytes - records.Bytes/worthShare
	if len(e.src) < smallBlock {
		worth = records.Bytes - records.Bytes/smallWorthShare
	}
	worth = max(worth, len(src)/sparseShare)
	if e.best.hasMatches() {
		worth = min(worth, e.best.size)
	}
	g, _ := e.scales.Find(src, widths[i], worth, e.effort.stepSample)
	return g.Scale
}

// withIntegers completes a plan with the layout for its integers. It reports false if there is no scale, or none of use.
func (e *Encoder) withIntegers(p plan, effort *planes.Effort) (plan, bool) {
	if !p.scale.Exists() {
		return p, false
	}
	numbers, ok := e.scaledBy(p)
	if ok {
		p.layout = e.planes.ProbeIntegers(numbers.Integers, effort, numbers.Width)
	}
	return p, ok
}

// Rows save up to one rowSaving-th of a layout with deltas, as in photographs.
const rowSaving = 4

// refine returns p with the layout that the thorough search finds, if that is better.
func (e *Encoder) refine(p plan) plan {
	src := e.keptBy(p.mask)
	if len(src) < smallBlock || p.scale.Exists() || p.matches {
		return p
	}
	records := planes.Guess{Layout: p.layout, Bytes: e.estimateRecords(src, p.layout, e.quickSearch())}
	if e.best.hasMatches() && !e.mayWin(records.Bytes-records.Bytes/rowSaving) {
		return p
	}
	// The quick search misses records whose values have become small, as where a note ends, and those that a mask has cut into short pieces.
	if p.layout.Exists() || p.mask.Exists() || e.last.layout.Exists() {
		records = e.planes.Refine(src, e.thoroughSearch(), records)
	}
	if records.Row == 0 {
		records, _ = e.planes.WithPeriod(src, e.thoroughSearch(), records)
	}
	p.layout = records.Layout
	if p.mask.Exists() && p.layout.Deltas > 0 {
		return e.withRowsForMask(p)
	}
	return p
}

// withRowsForMask returns the plan with rows and no mask, if that is better. A mask of a ragged border shifts each row.
func (e *Encoder) withRowsForMask(p plan) plan {
	whole := planes.Guess{Layout: p.layout.Shifted(p.mask.Head), Bytes: len(e.src)}
	withRows, found := e.planes.WithRows(e.src, e.thoroughSearch(), whole)
	if rival := (plan{layout: withRows.Layout}); found && e.estimate(rival, &closeLook) < e.estimate(p, &closeLook) {
		return rival
	}
	return p
}

func (e *Encoder) quickSearch() *planes.Effort { return &e.effort.searches[0] }

func (e *Encoder) thoroughSearch() *planes.Effort { return &e.effort.searches[1] }
