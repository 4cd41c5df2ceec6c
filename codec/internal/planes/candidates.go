package planes

import (
	"math"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// A candidate is one kind of layout for records of a known width. It offers its layouts to
// the search, which judges them all in one way.
type candidate struct {
	name  string
	offer func(*search)
}

// A search finds the best layout for one width.
type search struct {
	*Encoder
	best            Guess
	plain, bytewise Guess
	// profile is the size of each plane, plain and bytewise together. Noisy low bytes look
	// alike until their deltas are taken, and the reverse.
	profile  planeSizes
	hasSigns bool
	// lines are the best deltas so far, of numbers and of single bytes. Later candidates build on them.
	lines [2]Guess
}

const numberLine, byteLine = 0, 1

// unjudged loses to any guess that has been judged.
func unjudged() Guess { return Guess{Bytes: math.MaxInt32 / 2} }

// run returns the best layout, and the price of its time in bytes. It reports whether the two
// together beat both goal and Huffman coding alone.
func (s *search) run(e *Encoder, width, goal int) (best Guess, price int, found bool) {
	s.Encoder = e
	clear(e.flat[:])
	s.plain = e.judgePlanes(Plain(width), &s.profile, &e.flat)
	flat := min(e.flat.Estimate(e.kernels).Size(len(e.src)), len(e.src))
	price = fraction(e.effort.MinSaving + min(width, e.rules.wide)*e.effort.PlaneCost).of(flat)
	if flat <= e.rules.textSaving.below(len(e.src)) {
		price += fraction(min(width, e.rules.textPlanes) * e.effort.TextCost).of(flat)
	}
	goal = min(flat, goal) - price

	s.best, s.lines = s.plain, [2]Guess{unjudged(), unjudged()}
	s.hasSigns = hasSigns(s.profile[:width], len(e.src)/width)
	var bytewiseSizes planeSizes
	s.bytewise = e.judgePlanes(s.plain.withDeltas(1), &bytewiseSizes, nil)
	s.consider(s.bytewise, &s.lines[byteLine])
	for j := range width {
		s.profile[j] += bytewiseSizes[j]
	}
	if s.deltasHelp() || s.hasSigns || s.best.Bytes <= s.rules.withinReach.above(goal) {
		for _, c := range s.rules.candidates {
			c.offer(s)
		}
	}
	return s.best, price, s.best.Bytes < goal && (s.best.Width > 1 || s.best.predicts())
}

// hasSigns reports two neighbouring planes that take about a bit for each record, as the
// high bytes of small integers of both signs do.
func hasSigns(sizes []int, records int) bool {
	for j, size := range sizes {
		next := sizes[(j+1)%len(sizes)]
		if len(sizes) > 1 && min(size, next) > records/10 && max(size, next) < records/5 {
			return true
		}
	}
	return false
}

// try judges a layout, and considers it.
func (s *search) try(l Layout, line *Guess) Guess {
	g := s.judge(l)
	s.consider(g, line)
	return g
}

// consider makes g the best if it wins, and likewise the best of its line unless that is nil.
func (s *search) consider(g Guess, line *Guess) {
	s.best = s.choose(s.best, g)
	if line != nil {
		*line = s.choose(*line, g)
	}
}

// choose returns other if it beats g by enough to be more than chance, and to pay for its time.
func (e *Encoder) choose(g, other Guess) Guess {
	if fraction(e.effort.MinSaving/4).above(e.credited(other)) < e.credited(g) {
		return other
	}
	return g
}

func (e *Encoder) credited(g Guess) int {
	if g.Rotate {
		return g.Bytes - e.rules.rotationCredit.of(len(e.src)/g.Size)
	}
	return g.Bytes
}

// Plain returns the layout that splits records of that width into planes, and predicts nothing.
func Plain(width int) Layout {
	return Layout{Prediction: kernel.Prediction{Element: kernel.Element{Size: 1}, Width: width}}
}

// withDeltas makes room in the head for the history, and keeps the phase.
func (l Layout) withDeltas(deltas int) Layout {
	l.Deltas, l.Head = deltas, l.Head%l.Width+deltas*l.Width
	return l
}

func (s *search) deltasHelp() bool {
	return s.bytewise.Bytes <= s.rules.minDeltaSaving.below(s.plain.Bytes)
}

// takesShortCuts is true for wide records, where each judgement takes many tables.
func (s *search) takesShortCuts() bool { return s.plain.Width > s.rules.wide && !s.effort.Thorough }

// offerFloats is for weights: a rotation puts the exponent in a byte of its own.
func (s *search) offerFloats() {
	size := s.plain.Width
	if size != 2 && size != 8 {
		size = 4
	}
	if s.deltasHelp() || s.plain.Width%size != 0 {
		return
	}
	for _, l := range s.elementsOf(size) {
		if l.Size > 0 {
			l.Rotate = true
			s.try(l, nil)
		}
	}
}

// offerNumberDeltas is for samples, counters and grids, whose bytes carry into each other. It also serves
// small integers of both signs, however they follow each other: a delta keeps its sign in one bit.
func (s *search) offerNumberDeltas() {
	width := s.plain.Width
	if s.bytewise.Bytes >= s.plain.Bytes && !s.hasSigns {
		return
	}
	for _, size := range [...]int{2, 3, 4, 8} {
		if width%size != 0 || s.takesShortCuts() && size != 4 && width%4 == 0 {
			continue
		}
		for _, l := range s.elementsOf(size) {
			if l.Size > 0 {
				s.try(l.withDeltas(1), &s.lines[numberLine])
			}
		}
		if s.takesShortCuts() {
			return
		}
	}
}

// promising reports a line that further steps could bring to the top.
func (s *search) promising(line *Guess) bool {
	if s.takesShortCuts() || s.best.Rotate || line.Bytes > s.rules.lineReach.above(s.best.Bytes) {
		return false
	}
	// Single bytes that lose to numbers may be the channels of a pixel, but no more than that.
	isPixel := line.Width > 2 && line.Width <= kernel.MaxChannels
	return line.Size > 1 || s.best.Deltas > 0 && (s.best.Size == 1 || isPixel)
}

// offerSecondDeltas is for tones, and for counters that rise at a steady pace.
func (s *search) offerSecondDeltas() {
	for i := range s.lines {
		if line := &s.lines[i]; s.promising(line) {
			s.try(line.withDeltas(2), line)
		}
	}
}

// offerBase is for stereo and colour, where one channel tells much of the others.
func (s *search) offerBase() {
	for i := range s.lines {
		if line := &s.lines[i]; s.promising(line) {
			s.tryBase(line.Layout, line)
		}
	}
}

// offerTwoChannels is for stereo whose channels are so alike that they pass for mono.
func (s *search) offerTwoChannels() {
	for _, line := range s.lines {
		if s.promising(&line) && line.Width == line.Size && 2*line.Width <= s.maxWidth() {
			l := line.Layout
			l.Width *= 2
			s.tryBase(l.withDeltas(1), &line)
		}
	}
}

// tryBase takes each element in turn as the start of a record, since the channels of one
// instant belong together. A base can change how many deltas are best.
func (s *search) tryBase(l Layout, line *Guess) {
	channels := l.Width / l.Size
	l.Base = (channels + 1) / 2
	if !l.Valid() {
		return
	}
	before, best := *line, unjudged()
	for range channels {
		if g := s.try(l.withDeltas(l.Deltas), line); g.Bytes < best.Bytes {
			best = g
		}
		if channels > 2 && best.Bytes > s.rules.lineReach.above(before.Bytes) { // a pixel's channels are alike in any phase
			return
		}
		l.Head += l.Size
	}
	if best.Bytes < s.rules.lineReach.above(before.Bytes) {
		s.try(best.withDeltas(3-best.Deltas), line)
	}
}

// elementsOf guesses where elements start, for each byte order that may be right. Entropy
// falls from a number's low byte to its high byte, so the seam is the steepest step back.
func (s *search) elementsOf(size int) (layouts [2]Layout) {
	width := s.plain.Width
	var steepest [2]int
	for start := range size {
		step := 0
		for c := start; c < width; c += size {
			step += s.profile[c] - s.profile[(c+width-1)%width]
		}
		for order, step := range [...]int{step, -step} {
			if step > steepest[order] || start == 0 {
				l := &layouts[order]
				l.Element = kernel.Element{Size: size, BigEndian: order == 1}
				l.Width = width
				l.Head = start
				steepest[order] = step
			}
		}
	}
	for order := range layouts {
		if !s.effort.Thorough && steepest[order] < s.rules.orderMargin.below(steepest[1-order]) {
			layouts[order] = Layout{}
		}
	}
	return layouts
}
