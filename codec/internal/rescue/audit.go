package rescue

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/frame"
)

// An audit checks that items which are each intact also belong together, as
// another file's block in the same position does not.
type audit struct {
	chain    frame.Chain
	blind    bool // the chain is unknown: from a fault until the next chain starts
	expected []byte
}

// agrees reports whether an item fits the items before it. It must be given each item in turn, with its bytes.
func (a *audit) agrees(candidate item, stored []byte) bool {
	if candidate.kind == frameItem && candidate.position == 0 {
		a.chain.Reset(frame.Totals{})
		a.blind = false
	}
	switch {
	case a.blind:
		return true
	case candidate.kind == paddingItem:
		a.chain.Stored += int64(len(stored))
	case candidate.kind == attachmentItem: // it ends the chain
		a.chain.Reset(frame.Totals{})
	case candidate.kind == frameItem:
		a.expected = a.chain.AppendHeader(a.expected[:0])
		a.blind = !bytes.Equal(stored, a.expected)
	case candidate.kind == footerItem:
		a.expected = a.chain.AppendIndex(a.expected[:0], candidate.footer.EndsFrame)
		a.blind = !bytes.Equal(stored, a.expected)
	default:
		a.blind = a.chain.SpanFull(candidate.header.Plain)
		a.chain.AddBlock(candidate.header, stored[:candidate.size-candidate.header.Stored])
	}
	return !a.blind
}
