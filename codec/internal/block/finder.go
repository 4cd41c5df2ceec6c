package block

import (
	"cmp"
	"slices"

	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
)

// A finder looks at the block in hand, and returns plans. It codes nothing, and keeps nothing for the next block.
type finder struct {
	*source
	planes *planes.Encoder
	scales scaled.Finder
	masks  masked.Finder
	level  *level

	request
	candidates []candidate
	maskRoom   [5]masked.Found
}

// A request is what a finder is asked for.
type request struct {
	searches searches
	// known is the plan that the block has been coded by, if size is not 0. It stands in for the searches that do not run.
	known plan
	size  int
	// copies is how many bytes the scout may count as copies although matches would not pay. find sets it to what the scout has seen.
	copies int
}

// notEstimated marks a candidate that has had no rival so far.
const notEstimated = -1

// find returns the candidates other than the known plan, the lowest estimate first. They are valid until the next call.
// It changes the request to what it has done.
func (f *finder) find(r *request) []candidate {
	f.request, f.candidates = *r, f.candidates[:0]
	if f.searches.has(copySearch) && !f.searches.has(matchSearch) && !f.known.needs().has(matchSearch) && f.seesCopies() {
		f.searches |= matchSearch
	}
	if f.searches.has(matchSearch) {
		f.add(plan{matches: true})
		f.rank()
	}
	if len(f.block()) < tinyBlock && (f.size == 0 || f.known != plan{}) { // Estimates for so few bytes are rough, so the plain way is always coded.
		f.candidates = append(f.candidates, candidate{bytes: 0})
	}
	if f.searches.has(layoutSearch | scaleSearch | maskSearch) {
		for _, m := range f.masksToTry() {
			f.searchUnder(m.Mask)
		}
	}
	if f.searches.has(maskSearch) {
		f.searchUnderMisfits()
	}
	if f.size > 0 && f.leader().bytes < f.size-f.size/4 { // the known plan's size then says nothing of the new records
		f.searches |= f.level.searchesFor(len(f.block())) & thoroughSearch
	}
	if f.searches.has(thoroughSearch) && !f.level.triesAll {
		f.searchThoroughly(f.leader())
	}
	if f.searches.has(keptMatchSearch) {
		f.addKeptMatches(f.leader().mask)
	}
	if len(f.candidates) > 1 || f.size > 0 {
		f.rank()
		f.calibrate()
	}
	*r = f.request
	return f.candidates
}

// calibrate corrects the first candidate's estimate, if it differs from the known plan only in its layout.
// Estimates are a little too small, and the known plan shows by how much.
func (f *finder) calibrate() {
	if len(f.candidates) == 0 || f.candidates[0].bytes >= f.size {
		return
	}
	first, alike := &f.candidates[0], f.known
	alike.layout = first.layout
	if first.plan == alike {
		first.bytes += max(f.size-f.estimate(&f.known), 0)
	}
}

func (f *finder) add(p plan) {
	isKnown := f.size > 0 && p == f.known
	if !isKnown && !slices.ContainsFunc(f.candidates, func(c candidate) bool { return c.plan == p }) {
		f.candidates = append(f.candidates, candidate{p, notEstimated})
	}
}

func (f *finder) rank() {
	for i := range f.candidates {
		if c := &f.candidates[i]; c.bytes == notEstimated {
			c.bytes = f.estimate(&c.plan)
		}
	}
	slices.SortStableFunc(f.candidates, func(a, b candidate) int { return cmp.Compare(a.bytes, b.bytes) })
}

// leader returns the most promising plan without matches, which may be the known one.
func (f *finder) leader() candidate {
	f.rank()
	for _, c := range f.candidates {
		if !c.matches && (f.size == 0 || f.known.matches || c.bytes < f.size) {
			return c
		}
	}
	return candidate{plan{mask: f.known.mask, scale: f.known.scale, layout: f.known.layout}, f.size}
}

// matchesSize returns what the block's matches take, or the block's size if they are not known.
func (f *finder) matchesSize() int {
	if f.size > 0 && f.known.matches {
		return f.size
	}
	if i := slices.IndexFunc(f.candidates, func(c candidate) bool { return c.plan == plan{matches: true} }); i >= 0 {
		return f.candidates[i].bytes
	}
	return len(f.block())
}

// seesCopies sends the scout through the block. Copies count from 1/32 of it on, beyond the false ones. A third is
// always enough: matches may have lost only because a copy began in mid-block.
func (f *finder) seesCopies() bool {
	n, falseCopies := len(f.block()), f.copies
	f.copies = f.lz.Scout()
	return f.copies > min(falseCopies+falseCopies/2+n/32, n/3)
}

// masksToTry includes the zero mask, unless another is sure to beat it.
func (f *finder) masksToTry() []masked.Found {
	masks := append(f.maskRoom[:0], masked.Found{Mask: f.known.mask})
	if !f.searches.has(maskSearch) {
		return masks
	}
	masks[0].Mask = masked.Mask{}
	masks = f.masks.Find(masks, f.kernels, f.block(), f.hints(masked.Mask{}).ElementSize())
	if len(masks) > 1 && masks[1].Size == 1 { // a background of zeros may have hidden the size of the elements
		if size := f.hints(masks[1].Mask).ElementSize(); size > 1 {
			masks = f.masks.Find(masks[:2], f.kernels, f.block(), size)
		}
	}
	if !f.level.triesAll && slices.ContainsFunc(masks, func(m masked.Found) bool { return m.IsSure }) {
		return masks[1:]
	}
	return masks
}

// hints returns the widths to which the bytes under a mask point.
func (f *finder) hints(m masked.Mask) planes.Hints {
	v := f.under(m)
	if !v.hasHints {
		v.hints, v.hasHints = f.planes.Hints(v.kept, f.level.quickUnder(m)), true
		if m.Exists() { // the elements that a mask leaves out shift the fields of wide records
			v.hints = v.hints.OfNumbers().With(m.Size)
		}
	}
	return v.hints
}

// searchUnder adds the plans with a mask that the quick layout search and the scale search find.
func (f *finder) searchUnder(m masked.Mask) {
	records, _ := f.planes.ProbeAt(f.under(m).kept, f.level.quickUnder(m), f.hints(m))
	isScaled := f.searches.has(scaleSearch) && f.addScaled(plan{mask: m, scale: f.findScale(m, records)})
	if !isScaled || !f.level.isHurried() {
		f.add(plan{mask: m, layout: records.Layout})
	}
	if f.level.triesAll {
		f.searchThoroughly(candidate{plan{mask: m, layout: records.Layout}, records.Bytes})
		f.addKeptMatches(m)
	}
}

// addKeptMatches is for regions on a map, say, which follow each other in the same order in each row.
func (f *finder) addKeptMatches(m masked.Mask) {
	if f.searches.has(keptMatchSearch) && m.Exists() && len(f.under(m).kept) > 0 {
		f.add(plan{mask: m, matches: true})
	}
}

// findScale returns a scale that promises to beat the records, which may be none, or else the zero scale.
func (f *finder) findScale(m masked.Mask, records planes.Guess) scaled.Scale {
	src, hints := f.under(m).kept, f.hints(m)
	widths := [...]int{records.Width, hints[0], hints[1]}
	i := slices.IndexFunc(widths[:], func(width int) bool { return width > 0 && width%4 == 0 })
	if i < 0 { // the records hold no numbers of 4 or 8 bytes
		return scaled.Scale{}
	}
	if !records.Exists() {
		records.Bytes = f.sequences.Estimate(src)
	}
	// A scale's first estimate is optimistic, so it must save a sixth. In a small block it must save
	// a third, as that block bears the whole cost of a false alarm.
	limit := records.Bytes - records.Bytes/6
	if len(f.block()) < smallBlock && f.level.isHurried() {
		limit = records.Bytes - records.Bytes/3
	}
	limit = max(limit, len(src)/8) // the estimate for nearly empty planes is far too small
	found, _ := f.scales.Find(src, widths[i], limit, f.level.stepSample)
	return found.Scale
}

// addScaled adds a plan once for each layout that the level finds for its integers. It reports whether the plan has a scale that is of use.
func (f *finder) addScaled(p plan) bool {
	if !p.scale.Exists() {
		return false
	}
	numbers, ok := f.scaledBy(&p)
	if !ok {
		return false
	}
	p.layout = f.planes.ProbeIntegers(numbers.Integers, &f.level.inner, numbers.Width)
	f.add(p)
	for i := range f.level.thorough {
		p.layout = f.planes.ProbeIntegers(numbers.Integers, &f.level.thorough[i], numbers.Width)
		f.add(p)
	}
	return true
}

// searchUnderMisfits tries a mask for the integer that most misfits of a scale are, if they take over 1/512 of
// the block. A sample may miss such a value, as it does the mark for a missing time in one of twenty.
func (f *finder) searchUnderMisfits() {
	i := slices.IndexFunc(f.candidates, func(c candidate) bool { return c.scale.Exists() && !c.scale.IsFloat && !c.mask.Exists() })
	if i < 0 {
		return
	}
	p := f.candidates[i].plan
	if numbers, _ := f.scaledBy(&p); len(numbers.Misfits) > len(f.block())/512 {
		if m, found := masked.ForMost(numbers.Misfits, p.scale.Size); found {
			m.Head = p.scale.Head
			f.searchUnder(m)
		}
	}
}

// searchThoroughly adds the layouts that may beat a quick one. They save up to a third, as rows do in photographs.
func (f *finder) searchThoroughly(quick candidate) {
	m, src := quick.mask, f.under(quick.mask).kept
	if quick.scale.Exists() {
		return
	}
	if !quick.layout.Exists() {
		quick.bytes = f.sequences.Estimate(src)
	}
	if quick.bytes-quick.bytes/3 > f.matchesSize() {
		return
	}
	for i := range f.level.thorough {
		effort, best := &f.level.thorough[i], planes.Guess{Layout: quick.layout, Bytes: quick.bytes}
		// The quick search misses records whose values have become small, as where a note ends, and those that a mask has cut into short pieces.
		if f.level.triesAll || quick.plan != (plan{}) || f.known.layout.Exists() {
			if g, found := f.planes.Probe(src, effort); found {
				best = g
				f.add(plan{mask: m, layout: g.Layout})
			}
		}
		if g, found := f.planes.WithRows(src, effort, best); found {
			f.add(plan{mask: m, layout: g.Layout})
		} else if g, found := f.planes.WithPeriod(src, effort, best); found {
			f.add(plan{mask: m, layout: g.Layout})
		}
		if m.Exists() && best.Deltas > 0 && !f.level.triesAll { // the mask of a ragged border shifts each row
			whole := planes.Guess{Layout: best.Shifted(m.Head), Bytes: len(f.block())}
			if g, found := f.planes.WithRows(f.block(), effort, whole); found {
				f.add(plan{layout: g.Layout})
			}
		}
	}
}

// closeLook is the sample for weighing one plan against another. A quick search compares its layouts at the same
// few places. Those of two plans differ, and the data may vary more from place to place than the plans do.
var closeLook = planes.Effort{Sample: 4 << 10, Snippets: 16}

// estimate guesses the size of a plan's payload.
func (f *finder) estimate(p *plan) (size int) {
	v := f.under(p.mask)
	if p.mask.Exists() && v.bitmapMask.Exists() {
		size = f.sequences.Estimate(v.bitmap.Bitmap) + f.sequences.Estimate(v.bitmap.Kept)
	} else if p.mask.Exists() {
		size = f.sequences.Estimate(v.elements.Bitmap)
	}
	switch {
	case p.matches:
		return size + f.parsed(p.mask).Estimate()
	case !p.scale.Exists():
		return size + f.estimateRecords(v.kept, p.layout)
	}
	numbers, _ := f.scaledBy(p)
	size += len(numbers.Header) + f.sequences.Estimate(numbers.Corrections)
	return size + f.estimateRecords(numbers.Integers, p.layout) + f.estimateRecords(numbers.Misfits, misfitLayout(numbers, &p.scale))
}

func (f *finder) estimateRecords(src []byte, l planes.Layout) int {
	if l.Exists() && l.Suits(len(src)) {
		return f.planes.Judge(src, &closeLook, l)
	}
	return f.sequences.Estimate(src)
}

// A layout of more than widestUnchecked bytes is kept only if the hints fit it. Coding so many planes in vain takes far longer than hints do.
const widestUnchecked = 8

// adapt returns the last block's plan as it applies to this one, and reports whether it suits that.
func (f *finder) adapt(last *outcome) (p plan, suits bool) {
	p = last.plan
	p.mask = p.mask.After(MaxSize)
	if last.size == 0 || len(f.block()) < 2*p.mask.Size {
		return plan{}, false
	}
	src := f.under(p.mask).kept
	switch {
	case p.mask.Exists() && !p.mask.StillServes(len(src), len(f.block())):
	case p.scale.Exists() && f.scales.MayServe(src, &p.scale):
		numbers, ok := f.scaledBy(&p)
		if ok && (p.layout.Size != numbers.Width || !p.layout.Suits(len(numbers.Integers))) {
			p.layout = f.planes.ProbeIntegers(numbers.Integers, &f.level.inner, numbers.Width)
		}
		suits = ok
	case p.scale.Exists():
	case p.layout.Exists():
		p.layout = p.layout.After(last.kept)
		suits = p.layout.Suits(len(src)) && (p.layout.Width <= widestUnchecked || f.hints(p.mask).Fit(p.layout.Width))
	default:
		suits = true
	}
	if !suits {
		return plan{}, false
	}
	return p, true
}
