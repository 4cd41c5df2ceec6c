package block

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// The range of levels.
const (
	MinLevel = 1
	MaxLevel = 9
)

// A level is a row of the table.
type level struct {
	// searches are all that the level has, and smallSearches those that it takes for a block under smallBlock.
	searches, smallSearches searches
	// triesAll runs them all for each block, and searches thoroughly under each mask, not only under the best.
	triesAll bool
	// reach is how far above the best payload an estimate may lie and still be coded, in 1024ths
	// of the yardstick. Below 0, a plan must promise to save that much.
	reach int

	// quick looks for a layout in a block, and inner in the elements that a mask keeps and in the integers of a scale.
	quick, inner planes.Effort
	thorough     []planes.Effort
	// stepSample is how many floats are sorted to find a step, if a small sample shows none.
	stepSample int
	lz         lz.Effort

	// These are for the sequences of plain bytes, of planes, and of the bitmaps of masks.
	plain, planes, bitmaps sequence.Effort
	// floats is for scaled numbers, and for narrow planes without a prediction. Those are mostly
	// weights, in which only one plane shrinks. So a better code costs little time, and every saved byte counts.
	floats sequence.Effort
}

const (
	quickSearches = layoutSearch | scaleSearch | maskSearch
	allSearches   = 1<<searchCount - 1
)

// stepSample is enough floats to show the step of 16-bit measurements. Levels 6 to 9 share it, so that they find the same steps.
const stepSample = 256

// A block of less than smallBlock is most likely a whole input, and bears the cost of its searches alone.
// The default does not search one of less than tinyBlock.
const smallBlock, tinyBlock = 32 << 10, 4 << 10

// widestFloat is the widest record that is taken for one weight.
const widestFloat = 4

func (l *level) searchesFor(n int) searches {
	if n < smallBlock {
		return l.smallSearches
	}
	return l.searches
}

// mayWin reports whether a candidate is worth coding, for a block of n bytes whose best payload has that size.
func (l *level) mayWin(c *candidate, best, n int) bool {
	if c.matches { // the estimate for matches is a lower bound
		return c.bytes < best
	}
	return c.bytes < best+l.reach*yardstick(n, best)/1024
}

// isHurried is true for the default, which passes over small gains.
func (l *level) isHurried() bool { return l.reach < 0 }

func (l *level) quickUnder(m masked.Mask) *planes.Effort {
	if m.Exists() {
		return &l.inner
	}
	return &l.quick
}

func (l *level) forLayout(layout planes.Layout) *sequence.Effort {
	switch {
	case !layout.Exists():
		return &l.plain
	case layout.Deltas == 0 && layout.Width <= widestFloat:
		return &l.floats
	}
	return &l.planes
}

var (
	sparse = sequence.Effort{
		Stride: 37, Piece: MaxSize, MinSaving: 24, Drift: 24, Shape: huffman.Shape{Pass: 200, Leaf: 128}, RunStride: 512, MinRun: 128,
	}
	sampled = sequence.Effort{
		Stride: 19, MinSample: 1 << 10, Piece: 32 << 10, TableCost: 1024, MinSaving: 12, Drift: 16, Shape: huffman.Shape{Pass: 110, Leaf: 64}, RunStride: 128, MinRun: 64,
	}
	careful = sequence.Effort{
		Stride: 11, Piece: 16 << 10, TableCost: 128, MinSaving: 4, Shape: huffman.Shape{Pass: 12, Leaf: 8}, RunStride: 32, MinRun: 40,
	}
	counted        = sequence.Effort{Stride: 1, Piece: 16 << 10, TableCost: 32, RunStride: 16, MinRun: 40}
	finelyCounted  = sequence.Effort{Stride: 1, Piece: 1 << 10, TableCost: 32, RunStride: 16, MinRun: 40}
	countedStreams = sequence.Effort{Stride: 1, Piece: 8 << 10, TableCost: 32, Shape: streamShape, RunStride: 16, MinRun: 40}

	floatShape  = huffman.Shape{Pass: 60, Leaf: 64}
	streamShape = huffman.Shape{Pass: 48, Leaf: 32}

	quickSearch = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 1 << 10, Snippets: 4, FullSample: smallBlock, MinSaving: 16, PlaneCost: 8}
	// innerSearch is for the elements that a mask keeps and the integers of a scale, which may be few.
	innerSearch = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 1 << 10, Snippets: 4, MinSaving: 16, PlaneCost: 8}
	// The default's searches ask for 1% more saving for each plane, where Huffman coding alone does well.
	hurriedSearch      = planes.Effort{MinBlock: tinyBlock, MinPlane: 512, Sample: 1 << 10, Snippets: 4, FullSample: smallBlock, MinSaving: 16, PlaneCost: 8, TextCost: 10}
	hurriedInnerSearch = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 1 << 10, Snippets: 4, MinSaving: 16, PlaneCost: 8, TextCost: 10}

	closeSearch   = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 4 << 10, Snippets: 8, Thorough: true, PlaneCost: 1}
	rowSearch     = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 4 << 10, Snippets: 8, Thorough: true, Rows: true, PlaneCost: 1}
	longRowSearch = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 16 << 10, Snippets: 32, Thorough: true, Rows: true, PlaneCost: 1}

	balanced = level{
		searches: quickSearches, smallSearches: layoutSearch | scaleSearch, reach: -28, quick: hurriedSearch, inner: hurriedInnerSearch,
		plain: withSpareCodes(sampled), planes: sampled, floats: shaped(sampled, floatShape), bitmaps: careful,
	}

	streams = sequence.Effort{Stride: 13, Piece: 8 << 10, TableCost: 512, Shape: streamShape, RunStride: 64, MinRun: 40}

	levels = [MaxLevel + 1]level{
		1: {plain: sparse},
		2: {plain: withSpareCodes(sampled)},
		3: balanced, 4: balanced, 5: balanced,
		6: tryingAll(quickSearches|thoroughSearch, counted, lz.Effort{}, closeSearch),
		7: withMatches(lz.Greedy),
		8: withMatches(lz.LookAhead),
		9: tryingAll(allSearches, finelyCounted, lz.Effort{Parse: lz.Priced, Streams: countedStreams}, longRowSearch, rowSearch),
	}
)

func shaped(e sequence.Effort, shape huffman.Shape) sequence.Effort {
	e.Shape = shape
	return e
}

func withSpareCodes(e sequence.Effort) sequence.Effort {
	e.SpareCodes = true
	return e
}

func withMatches(parse lz.Parse) level {
	return level{
		searches: allSearches, smallSearches: allSearches &^ thoroughSearch, reach: 0,
		quick: quickSearch, inner: innerSearch, thorough: []planes.Effort{rowSearch}, stepSample: stepSample,
		lz:    lz.Effort{Parse: parse, Streams: streams},
		plain: careful, planes: careful, floats: careful, bitmaps: careful,
	}
}

func tryingAll(s searches, coding sequence.Effort, matches lz.Effort, thorough ...planes.Effort) level {
	return level{
		searches: s, smallSearches: s, triesAll: true, reach: 64,
		quick: quickSearch, inner: innerSearch, thorough: thorough, stepSample: stepSample, lz: matches,
		plain: coding, planes: coding, floats: coding, bitmaps: coding,
	}
}
