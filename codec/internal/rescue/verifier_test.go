package rescue

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
)

func appendPart(dst []byte, kind block.Kind, plain int, payload []byte) []byte {
	stored := len(payload)
	dst = append(dst, byte(kind), byte(plain), byte(plain>>8), byte(plain>>16), byte(stored), byte(stored>>8), byte(stored>>16))
	return append(dst, payload...)
}

// nestedLongHeaders returns long blocks with wrong checks. Each starts in the first part of the
// one before, after a prefix, and all share their other seven parts and end at one position.
func nestedLongHeaders(count int, prefix []byte) (stream []byte, position int64) {
	const endPosition = block.MaxLongSize
	var shared []byte
	for range 7 {
		shared = appendPart(shared, block.Repeat, block.MaxSize, []byte{1})
	}
	inner := []byte{1}
	for range count {
		first := appendPart(nil, block.Raw, len(inner), inner)
		h := frame.BlockHeader{Kind: block.Long, Plain: len(inner) + 7*block.MaxSize, Stored: len(first) + len(shared)}
		h.Position = endPosition - int64(h.Plain)
		inner = slices.Concat(prefix, h.Append(nil), first)
	}
	return append(inner, shared...), endPosition
}

func TestFalseHeadersCostLinearWork(t *testing.T) {
	for _, prefix := range [][]byte{nil, new(frame.Chain).AppendHeader(nil)} {
		nested, position := nestedLongHeaders(600, prefix)
		successor := builder{chain: frame.Chain{Totals: frame.Totals{Plain: position, Stored: 1000}}}
		successor.addBlock("last")
		successor.endFrame()
		for _, end := range [][]byte{nil, successor.stream} {
			stream := slices.Concat(new(frame.Chain).AppendHeader(nil), nested, end)
			var in frame.Input
			in.ResetBytes(stream)
			r := NewRescuer(&in, nil, block.NewDecoder(kernel.Best()), frame.MaxTotal)
			var got []byte
			for {
				_, plain, err := r.Next()
				if err == io.EOF {
					break
				}
				if err != nil {
					t.Fatal(err)
				}
				got = append(got, plain...)
			}
			const most = 2 * initialBudget // decoding them all takes 550 MB
			if work := r.verifier.trials.spent + r.verifier.failedPlain; work == 0 || work > most {
				t.Errorf("%d bytes were decoded for an input of %d", work, len(stream))
			}
			if end != nil && !bytes.Equal(got, []byte("last")) {
				t.Errorf("got %q", got)
			}
		}
	}
}

// Without budgetPerByte, a long log with many tears would use the budget up.
func TestManyTearsLeaveBudgetForBlocksWithoutASuccessor(t *testing.T) {
	const tears = 400
	text := bytes.Repeat([]byte("x"), 100_000)
	torn := frameOf(string(text))[:2000]
	lone := frameOf(string(text))[:len(text)+20]
	var in frame.Input
	in.ResetBytes(slices.Concat(bytes.Repeat(torn, tears), lone))
	r := NewRescuer(&in, nil, block.NewDecoder(kernel.Best()), frame.MaxTotal)
	for {
		_, plain, err := r.Next()
		if bytes.Equal(plain, text) {
			return
		}
		if err != nil {
			t.Fatal("the last block was not found:", err)
		}
	}
}

func TestAnExpectedBlockNeedsNoBudgetForTrials(t *testing.T) {
	lone := frameOf("a block")[frame.HeaderSize:][:15]
	candidate, _ := parseItem(lone)
	for _, isExpected := range []bool{false, true} {
		v := verifier{decoder: block.NewDecoder(kernel.Best()), trials: budget{spent: 2 * initialBudget}}
		if v.verifyExpected(candidate, lone, 0, isExpected) != isExpected {
			t.Errorf("expected: %v, but verified: %v", isExpected, !isExpected)
		}
	}
}
