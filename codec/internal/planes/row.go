package planes

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// A row's length shows as numbers that rise and fall as those one row earlier do.
// So the signs of the deltas are cross-correlated: a short stretch at every distance, and
// longer ones at the best distances.

const (
	maxRow     = 32 << 10 // bytes
	rowStretch = 256
	rowCheck   = 1 << 10
	rowRivals  = 8
)

// WithRows tries the layout that Probe has found with the row above: before one delta, and
// alone. It reports whether that promises to be smaller.
func (e *Encoder) WithRows(src []byte, effort *Effort, g Guess) (Guess, bool) {
	if !effort.Rows || g.Deltas == 0 || !e.begin(src, effort) {
		return g, false
	}
	defer e.end()
	l := g.withDeltas(1)
	l.Row = e.findRow(l)
	if l.Row == 0 {
		return g, false
	}
	best := e.choose(e.choose(g, e.judge(l)), e.judge(l.withDeltas(0)))
	return best, best.Row > 0
}

// findRow returns the likeliest length of a row in records, or 0.
func (e *Encoder) findRow(l Layout) int {
	records := l.records(len(e.src))
	shortest, longest := (kernel.MinRow+l.Width-1)/l.Width, min(maxRow/l.Width, records/2)
	if longest < shortest || records-longest < rowCheck {
		return 0
	}
	signs := e.signs(l)
	// Of a few stretches, take the one whose signs change most: a flat one fits every distance.
	const tries = 8
	var starts [tries]int
	same := e.correlation.counts[:1]
	start, calmest := 0, uint16(rowStretch+1)
	for i := range starts {
		starts[i] = longest + (len(signs)-longest-rowCheck)*i/(tries-1)
		e.kernels.CountEqual(same, signs[starts[i]:][:rowStretch], signs[starts[i]+1:])
		if same[0] < calmest {
			start, calmest = starts[i], same[0]
		}
	}
	e.counts = slices.Grow(e.counts[:0], longest)[:longest-shortest+1]
	e.kernels.CountEqual(e.counts, signs[start:][:rowStretch], signs[start-longest:])

	var rivals [rowRivals]int // indexes into counts, the best first
	for i, count := range e.counts {
		if count >= e.counts[rivals[rowRivals-1]] {
			at := slices.IndexFunc(rivals[:], func(rival int) bool { return count >= e.counts[rival] })
			copy(rivals[at+1:], rivals[at:])
			rivals[at] = i
		}
	}
	agreement := func(row int) (sum int) {
		for _, start := range starts {
			e.kernels.CountEqual(same, signs[start:][:rowCheck], signs[start-row:])
			sum += int(same[0])
		}
		return sum
	}
	best, bestSum := 0, 0
	for _, rival := range rivals {
		for row := max(longest-rival-1, shortest); row <= min(longest-rival+1, longest); row++ { // a slanting edge misleads by one
			if sum := agreement(row); sum > bestSum {
				best, bestSum = row, sum
			}
		}
	}
	// Several rows may agree as well as one, which is nearer and starts sooner.
	for rows := best / shortest; rows > 1; rows-- {
		if best%rows == 0 && agreement(best/rows) > e.rules.nearerRowLoss.below(bestSum) {
			return best / rows
		}
	}
	return best
}

// signs returns 1 for each record in which the element with the most entropy falls, else 0.
func (e *Encoder) signs(l Layout) []byte {
	l.Base = 0
	var sizes planeSizes
	e.judgePlanes(l, &sizes, nil)
	column := slices.Index(sizes[:], slices.Max(sizes[:l.Width])) / l.Size * l.Size
	if l.BigEndian {
		column += l.Size - 1
	}
	signs := e.Split(e.src, l)[column]
	for i := range signs {
		signs[i] &= 1 // the lowest bit of a zigzag
	}
	return signs
}
