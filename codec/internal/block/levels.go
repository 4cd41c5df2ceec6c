package block

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// The range of levels.
const (
	MinLevel = 1
	MaxLevel = 9
)

type effort struct {
	// These are for the sequences of plain bytes, of planes, and of the bitmaps of masks.
	plain, planes, bitmaps sequence.Effort
	// floats is for scaled numbers, and for narrow planes without a prediction. Those are mostly
	// weights, of which one plane shrinks, so that speed is cheap and size dear.
	floats sequence.Effort

	// searches look for a layout. A level that chooses by trial repeats those of the levels below, since any
	// sample may mislead. One that chooses from a sample has a quick search, and perhaps a thorough one after it.
	searches []planes.Effort
	// These are the quick search for the elements that a mask keeps, and the search for the integers of a scale.
	kept, integers planes.Effort
	// stepSample is how many floats are sorted to find a step, if a small sample shows none.
	stepSample int
	// retries is how often each search runs again at once after it has failed. A file's header may foil it.
	retries [searchKinds]int
	// minMasked is the size of the smallest block that is searched for a mask.
	minMasked int

	lz lz.Effort
	// byTrial encodes a block in each way that is promising, and keeps the smallest.
	byTrial bool
}

func (e *effort) findsMatches() bool { return e.lz.Parse != lz.None }

const maxSearches = 3

// stepSample is enough floats to show the step of 16-bit measurements. Levels 6 to 9 share it, so that they find the same steps.
const stepSample = 256

// A block of less than smallBlock is most likely a whole input, and bears the cost of its searches alone.
// A thorough search would take longer than coding it does.
const smallBlock = 32 << 10

// widestFloat is the widest record that is taken for one weight.
const widestFloat = 4

func (e *effort) forLayout(l planes.Layout) *sequence.Effort {
	switch {
	case !l.Exists():
		return &e.plain
	case l.Deltas == 0 && l.Width <= widestFloat:
		return &e.floats
	}
	return &e.planes
}

var (
	sparse = sequence.Effort{
		Stride: 37, Piece: MaxSize, MinSaving: 24, Drift: 24, Shape: huffman.Shape{Pass: 200, Leaf: 128}, RunStride: 512, MinRun: 128,
	}
	sampled = sequence.Effort{
		Stride: 19, Piece: 32 << 10, TableCost: 1024, MinSaving: 12, Drift: 16, Shape: huffman.Shape{Pass: 110, Leaf: 64}, RunStride: 128, MinRun: 64,
	}
	careful = sequence.Effort{
		Stride: 11, Piece: 16 << 10, TableCost: 128, MinSaving: 4, Shape: huffman.Shape{Pass: 12, Leaf: 8}, RunStride: 32, MinRun: 40,
	}
	counted        = sequence.Effort{Stride: 1, Piece: 16 << 10, TableCost: 32, RunStride: 16, MinRun: 40}
	finelyCounted  = sequence.Effort{Stride: 1, Piece: 1 << 10, TableCost: 32, RunStride: 16, MinRun: 40}
	countedStreams = sequence.Effort{Stride: 1, Piece: 8 << 10, TableCost: 32, Shape: streamShape, RunStride: 16, MinRun: 40}

	floatShape  = huffman.Shape{Pass: 60, Leaf: 64}
	streamShape = huffman.Shape{Pass: 48, Leaf: 32}

	quickSearch = planes.Effort{MinBlock: 4 << 10, MinPlane: 512, Sample: 1 << 10, Snippets: 4, FullSample: smallBlock, MinSaving: 16, PlaneCost: 8}
	// innerSearch is for the elements that a mask keeps and the integers of a scale, which may be few.
	innerSearch = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 1 << 10, Snippets: 4, MinSaving: 16, PlaneCost: 8}

	closeSearch   = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 4 << 10, Snippets: 8, Thorough: true, PlaneCost: 1}
	rowSearch     = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 4 << 10, Snippets: 8, Thorough: true, Rows: true, PlaneCost: 1}
	longRowSearch = planes.Effort{MinBlock: 512, MinPlane: 256, Sample: 16 << 10, Snippets: 32, Thorough: true, Rows: true, PlaneCost: 1}

	balanced = effort{
		plain: withSpareCodes(sampled), planes: sampled, floats: shaped(sampled, floatShape), bitmaps: careful,
		searches: []planes.Effort{hurried(quickSearch)}, kept: hurried(innerSearch), integers: innerSearch,
		minMasked: smallBlock,
	}

	streams = sequence.Effort{Stride: 13, Piece: 8 << 10, TableCost: 512, Shape: streamShape, RunStride: 64, MinRun: 40}
	priced  = lz.Effort{Parse: lz.Priced, Streams: countedStreams}

	levels = [MaxLevel + 1]effort{
		1: {plain: sparse},
		2: {plain: withSpareCodes(sampled)},
		3: balanced, 4: balanced, 5: balanced,
		6: {
			plain: counted, planes: counted, floats: counted, bitmaps: counted,
			searches: []planes.Effort{closeSearch, quickSearch}, kept: innerSearch, integers: closeSearch,
			stepSample: stepSample, byTrial: true,
		},
		7: withMatches(lz.Greedy),
		8: withMatches(lz.LookAhead),
		9: {
			plain: finelyCounted, planes: finelyCounted, floats: finelyCounted, bitmaps: finelyCounted,
			searches: []planes.Effort{longRowSearch, rowSearch, onSmallBlocks(quickSearch)}, kept: innerSearch, integers: longRowSearch,
			stepSample: stepSample, byTrial: true, lz: priced,
		},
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

// hurried asks a layout for 1% more saving for each plane, where Huffman coding alone does well.
func hurried(search planes.Effort) planes.Effort {
	search.TextCost = 10
	return search
}

func onSmallBlocks(search planes.Effort) planes.Effort {
	search.MinBlock, search.MinPlane = innerSearch.MinBlock, innerSearch.MinPlane
	return search
}

func withMatches(parse lz.Parse) effort {
	return effort{
		plain: careful, planes: careful, floats: careful, bitmaps: careful, lz: lz.Effort{Parse: parse, Streams: streams},
		searches: []planes.Effort{onSmallBlocks(quickSearch), rowSearch}, kept: innerSearch, integers: rowSearch,
		stepSample: stepSample, retries: [searchKinds]int{scaleSearch: 1, layoutSearch: 1},
	}
}
