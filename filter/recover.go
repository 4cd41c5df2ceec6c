package filter

import (
	"errors"
	"fmt"
	"io"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/members"
)

// recoverBlocks is the conversion for --recover. Gaps fail the command, but not
// the conversion: its output is what the user came for.
func (t *task) recoverBlocks(w *output, in *input) (keep string, err error) {
	var sniffer members.Sniffer
	hasLoss := false
	err = codec.Recover(io.MultiWriter(w, &sniffer), in.reader, func(gap codec.Gap) {
		hasLoss = hasLoss || gap.Size > 0 || gap.Open
		t.fail(in.name, errors.New(describeGap(gap)))
	}, t.command.codecOptions(in)...)
	if hasLoss && sniffer.IsTar() {
		t.say(in.name, "this is a tar archive: tar will stop at the first gap, perhaps without an error, or restore a file with zeros in it; "+
			"to get all intact members, use hzipfilter -dc --recover --member .")
	}
	return "--recover keeps its source", err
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
