package block

import (
	"cmp"
	"slices"

	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
)

// Levels 6 and 9 choose by trial: they code a block in each way that could come close to
// the best, the likeliest first, and keep the smallest payload.

func (e *Encoder) chooseByTrial() {
	flat := e.sequences.Estimate(e.src)
	parsed := len(e.src)
	if e.effort.findsMatches() && e.lz.Parse(flat).IsWorthCoding() {
		parsed = e.codeMatches(&levels[8].lz) // whose size decides what else is tried
	}
	if kept, suits := e.carryPlan(); suits {
		e.code(kept)
	}
	masks := e.findMasks(e.rivals[:0])
	for _, m := range masks {
		e.tryPlans(m.Mask)
	}
	// Where matches show text or code, only a hint can point to records, as it does for counters.
	if !e.best.hasMatches() || parsed > flat-flat/textSaving || e.hintsUnder(masked.Mask{}) != (planes.Hints{}) {
		e.tryPlans(masked.Mask{})
	}
	if e.planned.scale.Exists() {
		for _, m := range e.appendMisfitMask(masks[:0], e.planned.plan) {
			e.tryPlans(m.Mask)
		}
	}
	if e.effort.findsMatches() {
		e.tryKeptMatches()
	}
	if parsed < len(e.src) && parsed-parsed*pricedSaving/100 < e.best.size {
		e.lz.Reparse()
		e.codeMatches(&e.effort.lz)
	}
}

// The priced parse is tried if saving so many per cent of the first one would make it win.
const pricedSaving = 28

// A guess is a plan, and the size that it is expected to give.
type guess struct {
	plan
	bytes int
}

// tryPlans codes what each of the level's searches finds under a mask.
func (e *Encoder) tryPlans(m masked.Mask) {
	src, bitmap := e.keptBy(m), e.estimateMask(m)
	var room [3*maxSearches + 2]guess
	records := planes.Guess{Bytes: e.sequences.Estimate(src)}
	guesses := append(room[:0], guess{plan{mask: m}, bitmap + records.Bytes})
	for i := range e.effort.searches {
		search := &e.effort.searches[i]
		if g, found := e.planes.ProbeAt(src, search, e.hintsFor(m, search)); found {
			withRows, _ := e.planes.WithRows(src, search, g)
			guesses = append(guesses, guess{plan{mask: m, layout: withRows.Layout}, bitmap + withRows.Bytes})
			guesses = append(guesses, guess{plan{mask: m, layout: g.Layout}, bitmap + g.Bytes})
			records = g // the last is the default level's, which this level must not lose to
		}
	}
	if g, found := e.planes.WithPeriod(src, &e.effort.searches[0], records); found {
		guesses = append(guesses, guess{plan{mask: m, layout: g.Layout}, bitmap + g.Bytes})
	}
	withScale := plan{mask: m, scale: e.findScale(m, records)}
	for i := range e.effort.searches {
		if p, ok := e.withIntegers(withScale, &e.effort.searches[i]); ok {
			guesses = append(guesses, guess{p, e.estimate(p, &e.effort.searches[i])})
		}
	}
	slices.SortStableFunc(guesses, func(a, b guess) int { return cmp.Compare(a.bytes, b.bytes) })
	for i, g := range guesses {
		isNew := !slices.ContainsFunc(guesses[:i], func(earlier guess) bool { return earlier.plan == g.plan })
		if isNew && (e.planned.size == 0 || g.plan != e.planned.plan) && e.mayWin(g.bytes) {
			e.code(g.plan)
		}
	}
}

// hintsFor lets a thorough search see wider records in a small block than the quick one does.
func (e *Encoder) hintsFor(m masked.Mask, search *planes.Effort) planes.Hints {
	if m.Exists() {
		return e.hintsUnder(m)
	}
	return e.planes.Hints(e.src, search)
}
