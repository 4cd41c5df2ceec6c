package block

import (
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// The range of levels.
const (
	MinLevel     = 1
	DefaultLevel = 5
	MaxLevel     = 9
)

type effort struct {
	sequence sequence.Effort
	planes   planes.Effort
	// compare encodes a block both with and without planes, and keeps the smaller.
	compare bool
}

var (
	sampled = sequence.Effort{
		Stride: 19, Piece: 32 << 10, TableCost: 1024, MinSaving: 12, Rarest: 12, RunStride: 128, MinRun: 64,
	}
	balanced = effort{
		sequence: sampled,
		planes:   planes.Effort{MaxWidth: 32, MinPlane: 2 << 10, Sample: 1 << 10, MinSaving: 16, PlaneCost: 8},
	}

	levels = [MaxLevel + 1]effort{
		1: {sequence: sequence.Effort{
			Stride: 37, Piece: MaxSize, MinSaving: 24, Rarest: 11, RunStride: 512, MinRun: 128,
		}},
		2: {sequence: sampled},
		3: balanced, 4: balanced, 5: balanced, 6: balanced,
		7: exact(16<<10, 4<<10),
		8: exact(4<<10, 8<<10),
		9: exact(1<<10, 16<<10),
	}
)

func exact(piece, sample int) effort {
	return effort{
		sequence: sequence.Effort{Stride: 1, Piece: piece, TableCost: 32, Rarest: 14, RunStride: 16, MinRun: 40},
		planes: planes.Effort{
			MaxWidth: planes.MaxWidth, MinPlane: 128, Sample: sample, Thorough: true, PlaneCost: 1,
		},
		compare: true,
	}
}
