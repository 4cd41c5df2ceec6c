package block

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// The range of levels.
const (
	MinLevel = 1
	MaxLevel = 9
)

type effort struct {
	sequence sequence.Effort
	// floats is the effort for narrow planes without a prediction. Those are mostly
	// weights, of which one plane shrinks, so that speed is cheap and size dear.
	floats sequence.Effort
	// searches look for a layout. A level that chooses by trial repeats those of the levels below, since any
	// sample may mislead. One that chooses from a sample has a quick search, and perhaps a thorough one after it.
	searches []planes.Effort
	// hintTries is how often hints that fail are followed in a row. A photograph's may fail in its
	// first block, which it shares with the file before.
	hintTries int
	lz        lz.Effort
	scaled    scaled.Effort
	// byTrial encodes a block in each way that is promising, and keeps the smallest.
	byTrial bool
	// The slower parses are tried if saving parseSaving per cent of the greedy one would make them win.
	// Level 9 hopes for a little more than level 8, so that it tries them wherever that does.
	parseSaving int
}

func (e *effort) findsMatches() bool { return e.lz.Parse != lz.None }

const maxSearches = 3

// stepSample is enough floats to show the step of 16-bit measurements. Levels 6 to 9 share it, so that they find the same steps.
const stepSample = 256

// widestFloat is the widest record that is taken for one weight.
const widestFloat = 4

func (e *effort) forPlanes(l planes.Layout) *sequence.Effort {
	if l.Deltas == 0 && l.Width <= widestFloat {
		return &e.floats
	}
	return &e.sequence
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
	floatShape  = huffman.Shape{Pass: 60, Leaf: 64}
	streamShape = huffman.Shape{Pass: 48, Leaf: 32}

	quickSearch = planes.Effort{MinBlock: 4 << 10, MinPlane: 512, Sample: 1 << 10, Snippets: 4, MinSaving: 16, PlaneCost: 8}
	balanced    = effort{
		sequence: sampled, floats: shaped(sampled, floatShape), searches: []planes.Effort{quickSearch}, hintTries: 1,
		scaled: scaled.Effort{Search: onSmallBlocks(quickSearch), Sequence: shaped(sampled, floatShape)},
	}

	greedy = lz.Effort{Parse: lz.Greedy, Streams: sequence.Effort{Stride: 13, Piece: 8 << 10, TableCost: 512, Shape: streamShape, RunStride: 64, MinRun: 40}}
	lazy   = lz.Effort{Parse: lz.Lazy, LazyDepth: 3, Streams: shaped(counted(32<<10), streamShape)}
	priced = lz.Effort{Parse: lz.Priced, LazyDepth: 3, PricedDepth: 4, Streams: shaped(counted(8<<10), streamShape)}

	levels = [MaxLevel + 1]effort{
		1: {sequence: sparse},
		2: {sequence: sampled},
		3: balanced, 4: balanced, 5: balanced,
		6: exact(16<<10, lz.Effort{}, thorough(4<<10, false), quickSearch),
		7: {
			sequence: careful, floats: careful, searches: []planes.Effort{onSmallBlocks(quickSearch), thorough(4<<10, true)}, hintTries: 2, lz: greedy,
			scaled: scaled.Effort{StepSample: stepSample, Search: thorough(4<<10, true), Sequence: careful},
		},
		8: reparsing(25, exact(4<<10, lazy, thorough(16<<10, true), thorough(4<<10, true), quickSearch)),
		9: reparsing(28, exact(1<<10, priced, thorough(16<<10, true), thorough(4<<10, true), quickSearch)),
	}
)

func shaped(e sequence.Effort, shape huffman.Shape) sequence.Effort {
	e.Shape = shape
	return e
}

func onSmallBlocks(search planes.Effort) planes.Effort {
	search.MinBlock = search.MinPlane
	return search
}

func counted(piece int) sequence.Effort {
	return sequence.Effort{Stride: 1, Piece: piece, TableCost: 32, RunStride: 16, MinRun: 40}
}

func thorough(sample int, rows bool) planes.Effort {
	const snippet = 512
	return planes.Effort{MinBlock: 512, MinPlane: 256, Sample: sample, Snippets: sample / snippet, Thorough: true, Rows: rows, PlaneCost: 1}
}

func exact(piece int, matches lz.Effort, searches ...planes.Effort) effort {
	return effort{
		sequence: counted(piece), floats: counted(piece), searches: searches, lz: matches, byTrial: true,
		scaled: scaled.Effort{StepSample: stepSample, Search: searches[0], Trials: searches, Sequence: counted(piece)},
	}
}

func reparsing(saving int, e effort) effort {
	e.parseSaving = saving
	return e
}
