package planes

import (
	"math"
	"slices"

	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
)

// Effort says how hard the encoder looks for a layout.
type Effort struct {
	// MinBlock is the size of the smallest block that is searched, or 0 for no search.
	// MinPlane is that of the smallest plane that is worth a table's time: at least 256.
	MinBlock, MinPlane int
	// A layout is judged on so many windows: of Sample bytes in all, or a chunk of records each.
	Sample, Windows int
	// Thorough tries the common widths even where nothing points to them.
	Thorough bool
	// Rows looks for those of images and grids.
	Rows bool
	// MinSaving is the share of 1024 that planes must save, and PlaneCost what
	// each plane adds to that for the time that its table takes.
	MinSaving, PlaneCost int
}

// probing is the state of one Probe.
type probing struct {
	src         []byte
	effort      *Effort
	columns     [MaxWidth]int
	counter     huffman.Counter
	tally, flat huffman.Counts
	sample      [lagSample + maxLag]byte
	matches     [maxLag + 1]uint16 // by lag
	counts      []uint16
}

// Probe looks for records in src. It reports false unless they promise to beat
// both Huffman coding alone and a rival of the given size.
func (e *Encoder) Probe(src []byte, effort *Effort, rival int) (best Guess, ok bool) {
	if effort.MinBlock == 0 || len(src) < effort.MinBlock {
		return best, false
	}
	e.src, e.effort, e.counter.Kernels = src, effort, e.kernels
	defer func() { e.src = nil }()
	maxWidth := min(MaxWidth, len(src)/effort.MinPlane)
	var room [10]int
	widths := e.findWidths(room[:0], maxWidth)
	if effort.Thorough {
		widths = append(widths, 1, 2, 3, 4, 6, 8)
	}
	goal := rival + rival/16
	for i, width := range widths {
		if width > maxWidth || slices.Contains(widths[:i], width) {
			continue
		}
		clear(e.flat[:])
		g := e.judge(plain(width), &e.flat)
		flat := min(e.flat.Estimate(e.kernels).Size(len(src)), len(src))
		cost := flat * (effort.MinSaving + min(width, wide)*effort.PlaneCost) / 1024
		limit := min(flat, goal) - cost
		if g = e.refine(g, limit); g.Bytes < limit && (width > 1 || g.predicts()) {
			best, goal, ok = g, g.Bytes+cost, true
		}
	}
	if ok && effort.Rows && best.Deltas > 0 {
		best = e.withRows(best)
	}
	return best, ok
}

func plain(width int) Layout {
	return Layout{Prediction: kernel.Prediction{Element: kernel.Element{Size: 1}, Width: width}}
}

// withDeltas makes room in the head for the history, and keeps the phase.
func (l Layout) withDeltas(deltas int) Layout {
	l.Deltas, l.Head = deltas, l.Head%l.Width+deltas*l.Width
	return l
}

// better returns the guess for l if that beats g by enough to be more than chance,
// and to pay for its time; else g.
func (e *Encoder) better(g Guess, l Layout) Guess { return e.choose(g, e.judge(l, nil)) }

func (e *Encoder) choose(g, other Guess) Guess {
	if other.Bytes+other.Bytes*e.effort.MinSaving/4096 < g.Bytes {
		return other
	}
	return g
}

// refine starts from the plain layout that has just been judged. It gives up where
// the size could not come down to goal.
func (e *Encoder) refine(plain Guess, goal int) Guess {
	width, columns := plain.Width, e.columns
	// Deltas of single bytes tell cheaply whether neighbours are related at all.
	bytewise := e.judge(plain.withDeltas(1), nil)
	best, related := e.choose(plain, bytewise), bytewise.Bytes < plain.Bytes+len(e.src)/(64*width)
	if best.Bytes > goal+goal/16 && (bytewise.Bytes > plain.Bytes-plain.Bytes/16 || best.Bytes > goal+goal/2) {
		return best
	}
	for j := range width { // noisy low bytes look alike until their deltas are taken, and the reverse
		columns[j] += e.columns[j]
	}
	whole := Guess{Bytes: math.MaxInt32} // the best deltas of larger elements
	for _, size := range [...]int{2, 3, 4, 8} {
		if width%size != 0 || width > wide && !e.effort.Thorough && size != 4 && (size != 2 || width%4 == 0) {
			continue
		}
		for _, l := range e.elementsOf(size, columns[:width]) {
			if l.Size > 0 && related {
				whole = e.better(whole, l.withDeltas(1))
			}
			if l.Rotate = true; l.Size > 0 && size != 3 && bytewise.Bytes > plain.Bytes-plain.Bytes/32 && (size == width || size == 4 && width != 8) {
				best = e.better(best, l)
			}
		}
	}
	if !related {
		return best
	}
	if whole.Bytes < min(plain.Bytes, bytewise.Bytes)*9/8 {
		if whole := e.withMoreDeltas(whole); whole.Bytes < best.Bytes+best.Bytes/128 && whole.Bytes < plain.Bytes {
			best = whole
		}
	}
	// Single bytes may be the channels of a pixel, but no more than that.
	pixel := width <= kernel.MaxChannels && (width > 2 || e.effort.Thorough)
	if bytewise.Bytes < whole.Bytes-whole.Bytes/32 || pixel && bytewise.Bytes < whole.Bytes+whole.Bytes/6 {
		best = e.choose(best, e.withMoreDeltas(bytewise))
	}
	return best
}

// withMoreDeltas tries a base, and a second delta.
func (e *Encoder) withMoreDeltas(g Guess) Guess {
	if g.Width > wide && !e.effort.Thorough {
		return g
	}
	if g = e.withBase(e.better(g, g.withDeltas(2))); g.Base > 0 && g.Deltas == 2 { // the base may have done the second's work
		if once := e.judge(g.withDeltas(1), nil); once.Bytes < g.Bytes {
			return once
		}
	}
	return g
}

// withBase takes each element in turn as the start of a record, since the channels
// of one instant belong together.
func (e *Encoder) withBase(g Guess) Guess {
	l := g.Layout
	if l.Base = (l.Width/l.Size + 1) / 2; !l.Valid() {
		return g
	}
	best := e.judge(l, nil)
	for i := 1; i < l.Width/l.Size && (best.Bytes < g.Bytes || e.effort.Thorough); i++ {
		l.Head += l.Size
		if other := e.judge(l.withDeltas(l.Deltas), nil); other.Bytes < best.Bytes {
			best = other
		}
	}
	return e.choose(g, best)
}

// elementsOf guesses where elements start, for each byte order that may be right.
// Entropy falls from a number's low byte to its high byte, so the seam is the
// steepest step back.
func (e *Encoder) elementsOf(size int, columns []int) (layouts [2]Layout) {
	var steepest [2]int
	for start := range size {
		step := 0
		for c := start; c < len(columns); c += size {
			step += columns[c] - columns[(c+len(columns)-1)%len(columns)]
		}
		for order, step := range [...]int{step, -step} {
			if step > steepest[order] || start == 0 {
				l := &layouts[order]
				l.Element, l.Width, l.Head = kernel.Element{Size: size, BigEndian: order == 1}, len(columns), start
				steepest[order] = step
			}
		}
	}
	for order := range layouts {
		if !e.effort.Thorough && steepest[order] < steepest[1-order]*7/8 {
			layouts[order] = Layout{}
		}
	}
	return layouts
}
