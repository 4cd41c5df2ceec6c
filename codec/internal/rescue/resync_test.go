package rescue

import (
	"slices"
	"testing"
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
