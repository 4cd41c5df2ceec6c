package filter

import (
	"errors"
	"fmt"

	"github.com/hzip/hzip/codec"
)

// recoverBlocks is the conversion for --recover. Gaps fail the command, but not
// the conversion: its output is what the user came for.
func (t *task) recoverBlocks(w *output, in *input) (keep string, err error) {
	return "--recover keeps its source", codec.Recover(w, in.reader, func(gap codec.Gap) {
		t.fail(in.name, errors.New(describeGap(gap)))
	}, t.command.codecOptions(in)...)
}

func describeGap(gap codec.Gap) string {
	if gap.MaybeNested {
		return describeLoss(gap) + "; what follows was either appended later, or is a .hzip file that was stored inside the damaged block"
	}
	return describeLoss(gap)
}

func describeLoss(gap codec.Gap) string {
	where := fmt.Sprintf("damage at byte %d: ", gap.InputOffset)
	lost := fmt.Sprintf("lost bytes %d-%d (%d bytes), written as zeros", gap.Offset, gap.Offset+gap.Size-1, gap.Size)
	switch {
	case gap.Size > 0 && gap.Open:
		return where + lost + "; more may be missing before them"
	case gap.Size > 0:
		return where + lost
	case gap.Open:
		return where + fmt.Sprintf("lost an unknown number of bytes, if any, from byte %d on", gap.Offset)
	}
	return where + "no data was lost"
}
