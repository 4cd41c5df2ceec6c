package planes

import (
	"cmp"
	"slices"

	"github.com/hzip/hzip/codec/internal/huffman"
)

// Effort says how hard the encoder looks for a layout.
type Effort struct {
	// MinBlock is the size of the smallest block that is searched, or 0 for no search.
	// MinPlane is the size of the smallest plane that is worth a table's time: at least 256.
	MinBlock, MinPlane int
	// A layout is judged on so many snippets: of Sample bytes in all, or a chunk of records each.
	Sample, Snippets int
	// FullSample is the size of the smallest block that gets them all. A smaller one gets half, as a wide record does.
	FullSample int
	// Thorough tries the common widths even where nothing points to them, and takes no short cut.
	Thorough bool
	// Rows looks for the rows of images and grids.
	Rows bool
	// MinSaving is the fraction, in 1024ths, that planes must save, and PlaneCost what
	// each plane adds to that for the time that its table takes.
	MinSaving, PlaneCost int
	// TextCost is what each of the first planes adds to that where Huffman coding alone does well. Tar
	// headers and the tables of programs pass for records, but save too little for their time.
	TextCost int
}

// probing is the state of one Probe.
type probing struct {
	src         []byte
	effort      *Effort
	judged      int // how many layouts have been
	counter     huffman.Counter
	tally, flat huffman.Counts
	sample      [lagSample + maxLag]byte
	correlation correlation
	counts      []uint16
	search      search
}

// Hints are the widths to which a block points, and zeros.
type Hints [maxHints]int

// Fit reports that a hint is a multiple or a fraction of width.
func (h Hints) Fit(width int) bool {
	return slices.ContainsFunc(h[:], func(hint int) bool { return hint > 0 && (hint%width == 0 || width%hint == 0) })
}

// widestOfNumbers is the widest period that is taken for a few numbers. Wider ones are mostly rows of single bytes.
const widestOfNumbers = 16

// ElementSize returns the largest that divides a narrow hint, or else 1.
func (h Hints) ElementSize() int {
	for _, hint := range h.OfNumbers() {
		for _, size := range [...]int{8, 4, 3, 2} {
			if hint > 0 && hint%size == 0 {
				return size
			}
		}
	}
	return 1
}

// OfNumbers leaves out the wide hints, which text and programs give too.
func (h Hints) OfNumbers() Hints {
	for i, hint := range h {
		if hint > widestOfNumbers {
			h[i] = 0
		}
	}
	return h
}

// With makes sure that some hint is the size of an element, or for several bytes a multiple of it.
func (h Hints) With(size int) Hints {
	if slices.ContainsFunc(h[:], func(hint int) bool { return hint == size || size > 1 && hint > 0 && hint%size == 0 }) {
		return h
	}
	return Hints{size, cmp.Or(h[0], h[1])}
}

// Hints takes no estimate, so it is quick.
func (e *Encoder) Hints(src []byte, effort *Effort) (widths Hints) {
	if e.begin(src, effort) {
		defer e.end()
		widths = e.findWidths(e.maxWidth())
	}
	return widths
}

// Judge estimates the size of src under a layout, even if src is too small to be searched.
// It needs a chunk of records and the margin.
func (e *Encoder) Judge(src []byte, effort *Effort, l Layout) int {
	e.attach(src, effort)
	defer e.end()
	return e.judge(l).Bytes
}

// begin starts a search, unless the effort allows none in a block of this size.
func (e *Encoder) begin(src []byte, effort *Effort) bool {
	if effort.MinBlock == 0 || len(src) < effort.MinBlock {
		return false
	}
	e.attach(src, effort)
	return true
}

func (e *Encoder) attach(src []byte, effort *Effort) {
	e.src = src
	e.effort = effort
	e.counter.Kernels = e.kernels
	e.judged = 0
}

func (e *Encoder) end()          { e.src = nil }
func (e *Encoder) maxWidth() int { return min(MaxWidth, len(e.src)/e.effort.MinPlane) }

// Probe looks for records in src. It reports false unless they promise to beat Huffman
// coding alone.
func (e *Encoder) Probe(src []byte, effort *Effort) (best Guess, ok bool) {
	return e.ProbeAt(src, effort, e.Hints(src, effort))
}

// ProbeAt is Probe for a caller who has the hints already.
func (e *Encoder) ProbeAt(src []byte, effort *Effort, hints Hints) (best Guess, ok bool) {
	if !e.begin(src, effort) {
		return best, false
	}
	defer e.end()
	var room [10]int
	widths := append(room[:0], hints[:]...)
	if effort.Thorough {
		widths = append(widths, e.rules.commonWidths...)
	}
	goal := len(src) // which includes the price of the time that the best layout takes
	for i, width := range widths {
		if width == 0 || width > e.maxWidth() || slices.Contains(widths[:i], width) {
			continue
		}
		guess, price, found := e.search.run(e, width, goal)
		if found {
			best = guess
			goal = guess.Bytes + price
			ok = true
		}
	}
	return best, ok
}
