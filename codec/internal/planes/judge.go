package planes

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
)

// A Guess is a layout, and the size that it is expected to give.
type Guess struct {
	Layout
	Bytes int
}

// margin is the records that a head can take. All layouts of a width are judged on
// the same records, whatever their head.
const margin = 4

// wide is the width above which a search takes short cuts.
var wide = 16

// judge estimates the size of the block under l, from a sample. It leaves the size
// of each plane in e.columns, and adds the sample's bytes to flat unless that is nil.
func (e *Encoder) judge(l Layout, flat *huffman.Counts) Guess {
	e.judged++
	records := len(e.src)/l.Width - margin
	// Layouts of different widths are judged at the same places.
	window := max(e.effort.Sample/e.effort.Windows/l.Width&^(kernel.Chunk-1), kernel.Chunk)
	windows := e.effort.Windows
	if l.Width > wide {
		windows /= 2
	}
	window = min(window, records&^(kernel.Chunk-1))
	windows = min(windows, records/window)
	planes := e.stack.cut(l.Width, windows*window)
	for i := range windows {
		first := (records-window)*(2*i+1)/(2*windows) + 2 - l.Deltas
		e.split(planes, i*window, e.src, &l, first, window)
	}

	total := l.Head + l.Width
	for j, plane := range planes {
		e.counter.Count(&e.tally, plane, 1)
		if flat != nil {
			flat.Sum(e.kernels, flat, &e.tally)
		}
		size := min(e.tally.Estimate(e.kernels).Size(records), records)
		e.columns[j], total = size, total+size
	}
	return Guess{l, total}
}
