package rescue

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
)

func TestNoBreakIsFoundWhereAFrameWasSplitByAnother(t *testing.T) {
	split, between := frameOf("one", "two"), frameOf("between")
	stream := slices.Concat(between, split[:20], between, split[20:])
	if offset, found, err := FindBreak(bytes.NewReader(stream), 0, int64(len(stream))); found || err != nil {
		t.Errorf("a break at %d, or %v: mending that would erase an intact frame", offset, err)
	}
}

// The false headers use up the budget, so some are never decoded. One of those might be true.
func TestATearIsNotOverwrittenInDoubt(t *testing.T) {
	torn := frameOf(strings.Repeat("x", 100))[:50]
	falseHeader := frame.BlockHeader{Kind: block.Huffman, Plain: block.MaxSize, Stored: 3000}.Append(nil)
	for count, isInDoubt := range map[int]bool{10: false, 250: true} {
		before := frameOf(string(bytes.Repeat(falseHeader, count)))
		stream := slices.Concat(before, torn, make([]byte, 3000))
		end := int64(len(before) + len(torn))
		tear, err := FindTear(bytes.NewReader(stream), end, int64(len(stream)), block.NewDecoder(kernel.Best()))
		if (tear == nil) != isInDoubt || errors.Is(err, fault.ErrCorrupt) != isInDoubt {
			t.Errorf("%d false headers give %+v, %v", count, tear, err)
		}
	}
}

// The search for the last footer passes this one by, since its chain would start before the file does.
func TestAFooterIsNeverOverwritten(t *testing.T) {
	later := builder{chain: frame.Chain{Totals: frame.Totals{Stored: 1 << 20}}}
	later.startFrame()
	later.endFrame()
	stream := slices.Concat(frameOf("whole"), frameOf(strings.Repeat("x", 500))[:50], later.stream)
	size := int64(len(stream))
	if tear, err := FindTear(bytes.NewReader(stream), size, size, block.NewDecoder(kernel.Best())); !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("got %+v, %v", tear, err)
	}
}
