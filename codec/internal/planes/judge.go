package planes

import (
	"bytes"
	"slices"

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

// planeSizes are the estimated bytes of each plane of a layout.
type planeSizes [MaxWidth]int

// judge estimates the size of the block under l, from a sample.
func (e *Encoder) judge(l Layout) Guess {
	var sizes planeSizes
	return e.judgePlanes(l, &sizes, nil)
}

// judgePlanes is judge, and also fills sizes. It adds the sample's bytes to flat unless that is nil.
func (e *Encoder) judgePlanes(l Layout, sizes *planeSizes, flat *huffman.Counts) Guess {
	e.judged++
	records := len(e.src)/l.Width - margin
	// Layouts of different widths are judged at the same places.
	snippet := max(e.effort.Sample/e.effort.Snippets/l.Width&^(kernel.Chunk-1), kernel.Chunk)
	snippets := e.effort.Snippets
	if l.Width > e.rules.wide || len(e.src) < e.effort.FullSample {
		snippets /= 2
	}
	snippet = min(snippet, records&^(kernel.Chunk-1))
	snippets = min(snippets, records/snippet)
	planes := e.stack.cut(l.Width, snippets*snippet)
	for i := range snippets {
		first := kernel.SamplePlace(i, records-snippet) + 2 - l.Deltas
		e.split(planes, i*snippet, e.src, &l, first, snippet)
	}

	total := l.Head + l.Width
	for j, plane := range planes {
		if isOneByte(plane) { // which is the slowest to count
			sizes[j] = 0
			if flat != nil {
				flat[plane[0]] += uint32(len(plane))
			}
			continue
		}
		e.counter.Count(&e.tally, plane, 1)
		if flat != nil {
			flat.Sum(e.kernels, flat, &e.tally)
		}
		estimate := e.tally.Estimate(e.kernels)
		if estimate.Bits < estimate.Total { // no code is shorter than a bit
			estimate.Bits = max(estimate.Bits, outsideRuns(plane))
		}
		size := min(estimate.Size(records), records)
		sizes[j] = size
		total += size
	}
	return Guess{l, total}
}

// outsideRuns returns how many bytes of a sample lie in chunks that are not all one byte. The others are stored as runs.
func outsideRuns(sample []byte) (n int) {
	for chunk := range slices.Chunk(sample, kernel.Chunk) {
		if !isOneByte(chunk) {
			n += len(chunk)
		}
	}
	return n
}

func isOneByte(src []byte) bool {
	return src[0] == src[len(src)-1] && bytes.Equal(src[1:], src[:len(src)-1])
}
