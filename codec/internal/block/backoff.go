package block

// This is the rule for backing off: a search that has not led to the best payload rests, until a block
// has clearly another size.

// A searchKind is a search that can rest.
type searchKind int

const (
	maskSearch searchKind = iota
	scaleSearch
	layoutSearch
	thoroughSearch // always counts as failed: it would only find the same again
	matchSearch
	keptMatchSearch // among the elements that a mask keeps
	searchKinds
)

// searches is a set of them.
type searches [searchKinds]bool

// A backoff describes the block on which a search has failed last.
type backoff struct {
	failures int // in a row
	size     int // of its best payload
}

// The size must move by one backoffShare-th of itself.
const backoffShare = 6

// rests goes by the block's best payload so far. Without one, no search rests.
func (e *Encoder) rests(kind searchKind) bool {
	b := &e.backoffs[kind]
	hasSize := e.best.isCoded || e.planned.size > 0
	return hasSize && b.failures > 0 && !e.hasTriesLeft(kind) &&
		distance(e.best.size, b.size) <= max(b.size/backoffShare, e.significant(changeShare))
}

// hasTriesLeft reports a search that has failed, but not yet often enough to rest.
func (e *Encoder) hasTriesLeft(kind searchKind) bool {
	failures := e.backoffs[kind].failures
	return failures > 0 && failures <= e.effort.retries[kind]
}

// wantSearches returns the searches for a plan that are to run, and notes that they do.
func (e *Encoder) wantSearches(isSteady bool) (wanted searches) {
	for kind := range matchSearch {
		wanted[kind] = e.hasTriesLeft(kind) || !isSteady && !e.rests(kind)
	}
	wanted[maskSearch] = wanted[maskSearch] && len(e.src) >= e.effort.minMasked
	wanted[thoroughSearch] = wanted[thoroughSearch] && len(e.effort.searches) > 1
	copy(e.hasRun[:matchSearch], wanted[:])
	return wanted
}

// backOff follows all coding of a block.
func (e *Encoder) backOff(won searches) {
	for kind := range searchKinds {
		b := &e.backoffs[kind]
		switch {
		case won[kind]:
			*b = backoff{}
		case e.hasRun[kind]:
			*b = backoff{failures: b.failures + 1, size: e.best.size}
		}
	}
}
