package rescue

import (
	"bytes"
	"slices"
	"testing"
)

func TestNoBreakIsFoundWhereAFrameWasSplitByAnother(t *testing.T) {
	split, between := frameOf("one", "two"), frameOf("between")
	stream := slices.Concat(between, split[:20], between, split[20:])
	if offset, found, err := FindBreak(bytes.NewReader(stream), 0, int64(len(stream))); found || err != nil {
		t.Errorf("a break at %d, or %v: mending that would erase an intact frame", offset, err)
	}
}
