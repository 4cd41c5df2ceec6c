package block

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/planes"
)

// Levels 6, 8 and 9 choose by trial: they code a block in each way that could come close to
// the best, the quick ones first, and keep the smallest payload.

func (e *Encoder) chooseByTrial() {
	flat := e.sequences.Estimate(e.src)
	greedy := len(e.src)
	if e.effort.findsMatches() && e.lz.Parse(flat).IsWorthCoding() {
		// Its size decides what else is tried. Levels 8 and 9 code it alike, so that 9 tries all that 8 does.
		greedy = e.codeMatches(&lazy)
	}
	hints := e.planes.Hints(e.src, &e.effort.searches[0])
	keptScale := e.keepScale()
	if !e.beatsHuffman(flat) || hints != (planes.Hints{}) || e.carried.layout.Width > 0 {
		e.tryLayouts(hints, !keptScale)
	}
	if !e.beatsHuffman(flat) {
		e.codeHuffman()
	}
	if greedy < len(e.src) && greedy-greedy*e.effort.parseSaving/100 < e.best.size {
		for parse := lz.Lazy; parse <= e.effort.lz.Parse; parse++ {
			e.lz.Reparse(parse, &e.effort.lz)
			e.codeMatches(&e.effort.lz)
		}
	}
}

// tryLayouts codes each layout that one of the level's searches finds, and the one that has served the block before.
func (e *Encoder) tryLayouts(hints planes.Hints, mayBeScaled bool) {
	var room [2*maxSearches + 1]planes.Guess
	guesses := room[:0]
	for i := range e.effort.searches {
		search := &e.effort.searches[i]
		if guess, found := e.planes.Probe(e.src, search); found {
			withRows, _ := e.planes.WithRows(e.src, search, guess)
			guesses = append(guesses, withRows, guess)
		}
	}
	c := &e.carried
	if c.layout.Width > 0 && len(e.src) == MaxSize {
		guesses = append(guesses, planes.Guess{Layout: c.layout, Bytes: e.planes.Judge(e.src, &e.effort.searches[0], c.layout)})
	}
	if mayBeScaled {
		var quickest planes.Guess // the default level's, which this level must not lose to
		if len(guesses) > 0 {
			quickest = guesses[len(guesses)-1]
		}
		e.findScaleBeside(hints, quickest, len(guesses) > 0)
	}
	c.layout = planes.Layout{}
	smallest := len(e.src)
	for i, guess := range guesses {
		isNew := !slices.ContainsFunc(guesses[:i], func(earlier planes.Guess) bool { return earlier.Layout == guess.Layout })
		if !isNew || !e.mayWin(guess) {
			continue
		}
		if size := e.codePlanes(guess.Layout); size < smallest {
			smallest = size
			c.layout = guess.After(len(e.src))
		}
	}
}
