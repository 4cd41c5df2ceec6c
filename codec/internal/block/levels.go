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
	sequence sequence.Effort
	// floats is the effort for narrow planes without a prediction. Those are mostly
	// weights, of which one plane shrinks, so that speed is cheap and size dear.
	floats sequence.Effort
	planes planes.Effort
	lz     lz.Effort
	// compare encodes a block in each way that is promising, and keeps the smallest.
	compare bool
}

var (
	sampled = sequence.Effort{
		Stride: 19, Piece: 32 << 10, TableCost: 1024, MinSaving: 12, Shape: huffman.Shape{Pass: 110, Leaf: 64}, RunStride: 128, MinRun: 64,
	}
	quickSearch = planes.Effort{MinBlock: 4 << 10, MinPlane: 512, Sample: 1 << 10, Windows: 4, MinSaving: 16, PlaneCost: 8}
	balanced    = effort{sequence: sampled, floats: shaped(sampled, huffman.Shape{Pass: 60, Leaf: 64}), planes: quickSearch}
	streamShape = huffman.Shape{Pass: 48, Leaf: 32}

	levels = [MaxLevel + 1]effort{
		1: {sequence: sequence.Effort{
			Stride: 37, Piece: MaxSize, MinSaving: 24, Shape: huffman.Shape{Pass: 200, Leaf: 128}, RunStride: 512, MinRun: 128,
		}},
		2: {sequence: sampled},
		3: balanced, 4: balanced, 5: balanced,
		6: exact(16<<10, 4<<10, lz.Effort{}),
		7: exact(16<<10, 4<<10, lz.Effort{Parse: lz.Greedy, Streams: sequence.Effort{
			Stride: 5, Piece: MaxSize, Shape: streamShape, RunStride: 64, MinRun: 40,
		}}),
		8: exact(4<<10, 8<<10, lz.Effort{Parse: lz.Lazy, LazyDepth: 3, Streams: shaped(counted(32<<10), streamShape)}),
		9: exact(1<<10, 16<<10, lz.Effort{Parse: lz.Priced, LazyDepth: 3, PricedDepth: 4, Streams: shaped(counted(8<<10), streamShape)}),
	}
)

func shaped(e sequence.Effort, shape huffman.Shape) sequence.Effort {
	e.Shape = shape
	return e
}

func counted(piece int) sequence.Effort {
	return sequence.Effort{Stride: 1, Piece: piece, TableCost: 32, RunStride: 16, MinRun: 40}
}

func exact(piece, sample int, matches lz.Effort) effort {
	return effort{
		sequence: counted(piece),
		floats:   counted(piece),
		planes: planes.Effort{
			MinBlock: 512, MinPlane: 256, Sample: sample, Windows: sample >> 9, Thorough: true, Rows: matches.Parse != lz.None, PlaneCost: 1,
		},
		lz:      matches,
		compare: true,
	}
}
