package rescue

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/frame"
)

// An audit checks that records which are each intact also belong together, as
// another file's block in the same position does not.
type audit struct {
	chain    frame.Chain
	blind    bool // the chain is unknown: from a fault until the next chain starts
	expected []byte
}

// agrees reports whether a record fits the records before it. It must be given each record in turn, with its bytes.
func (a *audit) agrees(rec record, stored []byte) bool {
	if rec.kind == frameRecord && rec.position == 0 {
		a.chain.Reset(frame.Totals{})
		a.blind = false
	}
	switch {
	case a.blind:
		return true
	case rec.kind == paddingRecord:
		a.chain.Stored += int64(len(stored))
	case rec.kind == attachmentRecord: // it ends the chain
		a.chain.Reset(frame.Totals{})
	case rec.kind == frameRecord:
		a.expected = a.chain.AppendHeader(a.expected[:0])
		a.blind = !bytes.Equal(stored, a.expected)
	case rec.kind == footerRecord:
		a.expected = a.chain.AppendIndex(a.expected[:0], rec.footer.EndsFrame)
		a.blind = !bytes.Equal(stored, a.expected)
	default:
		a.blind = a.chain.SpanFull(rec.header.Plain)
		a.chain.AddBlock(rec.header, stored[:rec.size-rec.header.Stored])
	}
	return !a.blind
}
