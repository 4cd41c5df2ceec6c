package planes

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
)

// Effort says how hard the encoder looks for a layout.
type Effort struct {
	// MaxWidth is the widest record looked for; 0 turns the search off.
	MaxWidth int
	// MinPlane is the size of the smallest plane that is worth a table's time:
	// at least 128.
	MinPlane int
	// Sample is the number of bytes on which a layout is judged.
	Sample int
	// Thorough tries the common widths even where nothing points to them.
	Thorough bool
	// MinSaving is the share of 1024 that planes must save, and PlaneCost what
	// each plane adds to that for the time that its table takes.
	MinSaving, PlaneCost int
}

// minRecords is the fewest on which a plane's entropy can be judged.
const minRecords = 256

// A guess is a layout and the size it is expected to give.
type guess struct {
	Layout
	size int
}

// Probe looks for records in src. It reports false if planes would not pay.
func (e *Encoder) Probe(src []byte, effort *Effort) (Layout, bool) {
	if effort.MaxWidth == 0 || len(src) < 2*effort.MinPlane {
		return Layout{}, false
	}
	maxWidth := min(effort.MaxWidth, len(src)/effort.MinPlane)
	widths := append(make([]int, 0, 4), e.findWidth(src, maxWidth, effort.MaxWidth))
	if effort.Thorough {
		widths = append(widths, 2, 4, 8)
	}
	best := guess{size: len(src)}
	for i, width := range widths {
		if width == 1 || i > 0 && width == widths[0] || width > maxWidth {
			continue
		}
		if g, ok := e.bestOfWidth(src, width, effort); ok && g.size < best.size {
			best = g
		}
	}
	return best.Layout, best.Width > 0
}

// bestOfWidth also reports whether its guess saves enough.
func (e *Encoder) bestOfWidth(src []byte, width int, effort *Effort) (best guess, ok bool) {
	bytewise := kernel.Element{Size: 1}
	var columns, ignored [MaxWidth]int
	var flat huffman.Counts
	best.Layout = Layout{Width: width, Element: bytewise}
	best.size = e.judge(src, best.Layout, effort.Sample, &columns, &flat)
	plainSize, flatSize := best.size, min(flat.Estimate().Size(len(src)), len(src))
	cost := flatSize * (effort.MinSaving + width*effort.PlaneCost) / 1024

	try := func(t Transform, element kernel.Element) int {
		l := Layout{width, elementStart(columns[:width], element), t, element}
		if t == Delta {
			l.Head += width
		}
		size := e.judge(src, l, effort.Sample, &ignored, nil)
		if size < best.size {
			best = guess{l, size}
		}
		return size
	}

	// Deltas of single bytes tell cheaply whether neighbours are related at all.
	deltaSize := try(Delta, bytewise)
	if best.size+cost > flatSize+flatSize/16 {
		return best, false // further off than whole elements could make up
	}
	for size := 2; size <= 8 && width%size == 0; size *= 2 {
		for _, bigEndian := range [...]bool{false, true} {
			element := kernel.Element{Size: size, BigEndian: bigEndian}
			if deltaSize < plainSize+len(src)/(64*width) {
				try(Delta, element)
			}
			if deltaSize > plainSize-plainSize/32 && (size == width || size == 4 && width != 8) {
				try(Rotate, element)
			}
		}
	}
	best.size += cost
	return best, best.size < flatSize
}

// elementStart guesses the column at which elements start. Entropy falls from
// a number's low byte to its high byte, so the seam is the steepest step back.
func elementStart(columns []int, e kernel.Element) int {
	best, bestStep := 0, 0
	for start := range e.Size {
		step := 0
		for c := start; c < len(columns); c += e.Size {
			step += columns[c] - columns[(c+len(columns)-1)%len(columns)]
		}
		if e.BigEndian {
			step = -step
		}
		if step > bestStep {
			best, bestStep = start, step
		}
	}
	return best
}

// judge estimates the size of src under l from a sample. It stores the size of
// each plane in columns, and adds all bytes to flat unless that is nil.
func (e *Encoder) judge(src []byte, l Layout, sample int, columns *[MaxWidth]int, flat *huffman.Counts) int {
	// All layouts of a width are judged on the same records, whatever their head.
	records := len(src)/l.Width - 2
	windows := min(max(sample/l.Width, minRecords), records) / kernel.Chunk
	planes := e.stack.cut(l.Width, windows*kernel.Chunk)
	for i := range windows {
		first := (records - kernel.Chunk) * (2*i + 1) / (2 * windows)
		e.split(planes, i*kernel.Chunk, src, l, first, kernel.Chunk)
	}

	total := 0
	for j, plane := range planes {
		clear(e.counts[:])
		e.counts.Add(plane)
		columns[j] = e.counts.Estimate().Size(records)
		if columns[j] > records-records/32 {
			columns[j] = records // noise: do not let its scatter pick the layout
		}
		total += columns[j]
		if flat != nil {
			flat.Sum(flat, &e.counts)
		}
	}
	return total + 2*l.Width
}
