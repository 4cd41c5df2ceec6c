package rescue

import (
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
)

func TestTheBlockAfterADamagedFrameHeaderIsKept(t *testing.T) {
	var b builder
	b.startFrame()
	b.endFrame()
	header := len(b.stream)
	b.startFrame()
	b.addBlock("the first line of the second frame")
	lost := b.addBlock("a line that is lost")
	b.addBlock("last")
	b.endFrame()
	b.stream[header], b.stream[lost] = 0xFF, 0xFF
	if got, _ := rescueAll(t, b.stream); !slices.Equal(got, []string{"the first line of the second frame", "last"}) {
		t.Errorf("got %q", got)
	}
}

func TestWithoutBudgetTheLossWarnsOfNestedFiles(t *testing.T) {
	for spent, want := range map[int64]bool{0: false, 2 * initialBudget: true} {
		var in frame.Input
		in.ResetBytes(append([]byte("junk"), frameOf("a line")...))
		r := NewRescuer(&in, nil, block.NewDecoder(kernel.Best()), frame.MaxTotal)
		r.verifier.budget.spent = spent
		if loss, _, err := r.Next(); err != nil || loss.MaybeNested != want {
			t.Errorf("with %d spent, the loss is %+v, and the error %v", spent, loss, err)
		}
	}
}

// Earlier damage has hidden so much that the positions of this frame cannot show it.
func TestAFooterThatTheGuideKnowsPutsTheOutputInStep(t *testing.T) {
	stream := frameOf("line")
	var in frame.Input
	in.ResetBytes(stream)
	r := NewRescuer(&in, nil, block.NewDecoder(kernel.Best()), frame.MaxTotal)
	r.guide = guide{isConsulted: true, Listing: frame.Listing{End: int64(len(stream)), PlainEnd: 100}}
	_, plain, _ := r.Next()
	if loss, _, err := r.Next(); string(plain) != "line" || err != nil || loss.Size != 96 {
		t.Errorf("after %q, the loss is %+v, and the error %v", plain, loss, err)
	}
}
