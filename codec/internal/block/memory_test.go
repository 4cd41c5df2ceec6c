package block

import (
	"testing"

	"github.com/hzip/hzip/codec/internal/planes"
)

// sized returns what a plan makes of a whole block, if all of its size lies in the first plane.
func sized(p plan, size int) *outcome {
	o := &outcome{plan: p, size: size, kept: MaxSize}
	o.sizes[0] = int32(size)
	return o
}

func TestWhichSearchesAreDue(t *testing.T) {
	records, matches := plan{layout: planes.Plain(4)}, plan{matches: true}
	const others = allSearches &^ layoutSearch
	for name, c := range map[string]struct {
		last        *outcome
		ran, rivals searches
		size        int // of the next block, by the last plan
		want        searches
	}{
		"the plan does not suit":           {sized(records, 60000), allSearches, 0, 0, allSearches},
		"steady":                           {sized(records, 60000), allSearches, 0, 68000, copySearch},
		"steady, with a rival":             {sized(records, 60000), allSearches, matchSearch, 60000, copySearch | matchSearch},
		"steady, and the winner was close": {sized(matches, 60000), matchSearch, matchSearch, 60000, copySearch},
		"changed, but the failures rest":   {sized(records, 60000), allSearches, 0, 69000, copySearch | layoutSearch},
		"changed, and some have not run":   {sized(records, 60000), others &^ maskSearch, 0, 69000, copySearch | layoutSearch | maskSearch},
		"changed by over a quarter":        {sized(records, 60000), allSearches, 0, 76000, allSearches},
		"a small payload is steady":        {sized(records, 2000), allSearches, 0, 2600, copySearch},
		"a small payload has changed":      {sized(records, 2000), allSearches, 0, 3000, allSearches},
		"a header may have foiled records": {sized(plan{}, 60000), allSearches, 0, 60000, copySearch | layoutSearch | scaleSearch},
	} {
		var m memory
		m.note(c.last, c.ran, c.rivals, 0)
		if got := m.due(sized(c.last.plan, c.size), MaxSize); got != c.want {
			t.Errorf("%s: %07b are due, want %07b", name, got, c.want)
		}
	}
}

func TestRecordsAreTriedAgainOnlyOnce(t *testing.T) {
	var m memory
	text := sized(plan{}, 60000)
	m.note(text, allSearches, 0, 0)
	m.note(text, layoutSearch, 0, 0)
	if got := m.due(text, MaxSize); got != copySearch {
		t.Errorf("%07b are due", got)
	}
}

func TestPlanesThatSwapTheirSizesAreAChange(t *testing.T) {
	var m memory
	last := sized(plan{layout: planes.Plain(2)}, 60000)
	m.note(last, layoutSearch, 0, 0)
	now := *last
	now.sizes[0], now.sizes[1] = 0, 60000
	if !m.due(&now, MaxSize).has(layoutSearch) {
		t.Error("the layout is kept without a search")
	}
}

func TestCopiesAreFalseUntilMatchesWin(t *testing.T) {
	var m memory
	for _, step := range []struct {
		best         plan
		ran          searches
		copies, want int
	}{{plan{}, matchSearch, 9000, 9000}, {plan{}, matchSearch, 5000, 9000}, {plan{}, copySearch, 9900, 9000}, {plan{matches: true}, matchSearch, 9900, 0}} {
		m.note(sized(step.best, 60000), step.ran, 0, step.copies)
		if m.falseCopies != step.want {
			t.Errorf("after %+v, %d bytes are false copies", step, m.falseCopies)
		}
	}
}
