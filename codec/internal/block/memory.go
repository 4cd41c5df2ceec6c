package block

// A memory knows what the last block has chosen, and which searches rest. It never looks at bytes.
// The zero value is that of a batch's first block.
type memory struct {
	last outcome
	// failures describe the block on which each search has last failed to find the best plan.
	failures [searchCount]failure
	// again are the searches that are due for the next block in any case.
	again searches
	// falseCopies is how many bytes the scout has last taken for copies, though matches then lost.
	falseCopies int
}

type failure struct {
	inARow int
	size   int // of the block's best payload
}

// steadyChange is how far the sizes of a plan's planes may move in all, in a block of n bytes whose payload has
// that size. More may mean another kind of data, as where a tar goes from samples to weights.
func steadyChange(n, size int) int { return min(n/16, size/4+n/1024) }

// A search that has failed rests until the best payload's size has moved by a quarter.
const restDivisor = 4

// due returns the searches for a block of n bytes. now is what the last block's plan has made of it.
func (m *memory) due(now *outcome, n int) searches {
	if now.size == 0 {
		return allSearches
	}
	due, tolerance := m.again|copySearch, steadyChange(n, min(now.size, m.last.size))
	if m.change(now) <= tolerance {
		return due
	}
	for i, f := range m.failures {
		if f.inARow == 0 || distance(now.size, f.size) > max(f.size/restDivisor, tolerance) {
			due |= 1 << i
		}
	}
	return due
}

// change compares the sizes of the planes with the last block's, for as many kept bytes.
func (m *memory) change(now *outcome) (change int) {
	for j, size := range now.sizes {
		if before := m.last.sizes[j]; size > 0 || before > 0 {
			change += distance(int(size), int(int64(before)*int64(now.kept)/int64(max(m.last.kept, 1))))
		}
	}
	return change
}

// note takes a block's best outcome, the searches that have run, and those whose plans have come close to the best.
func (m *memory) note(best *outcome, ran, rivals searches, copies int) {
	m.last = *best
	won := best.needs()
	m.again = rivals &^ won
	for i := range m.failures {
		switch f, search := &m.failures[i], searches(1)<<i; {
		case won.has(search):
			*f = failure{}
		case ran.has(search): // the thorough search never counts as won, since it would only find the same again
			*f = failure{inARow: f.inARow + 1, size: best.size}
			if f.inARow == 1 && search == layoutSearch { // a file's header may have foiled it
				m.again |= layoutSearch | scaleSearch
			}
		}
	}
	if won.has(matchSearch) {
		m.falseCopies = 0
	} else if ran.has(matchSearch) {
		m.falseCopies = max(m.falseCopies, copies)
	}
}

func distance(a, b int) int { return max(a-b, b-a) }
