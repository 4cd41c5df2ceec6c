package rescue

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/internal/attachment"
)

// An attachment is passed by its length only if its tail is there. It may have been torn, with frames
// appended behind it. So one that is longer than the look-ahead is passed in pieces that have no frame.

// A longAttachment is where such an attachment ends, and the size of its body.
type longAttachment struct{ end, bodySize int64 }

// parse reads the item at the start of src, or a piece of a long attachment.
func (r *Rescuer) parse(src []byte) (candidate item, ok bool) {
	offset, long := r.in.Offset(), r.attachment
	r.attachment = longAttachment{}
	if offset < long.end {
		candidate, ok = restOfAttachment(src, long.bodySize, long.end-offset)
	} else {
		candidate, ok = r.place.parse(src)
		head, _ := attachment.ParseHead(src) // it is used only if there is one
		long = longAttachment{end: offset + attachment.Size(head.BodySize), bodySize: head.BodySize}
	}
	switch {
	case candidate.kind != attachmentItem || !ok:
		return candidate, ok
	case !r.found || candidate.beyond > 0 && len(src) < Lookahead: // no stream starts with it, or ends in it
		return candidate, false
	case candidate.beyond > 0:
		if hasFrameHeader(src[:searchSize+frame.HeaderSize]) {
			return candidate, false
		}
		candidate.size = searchSize
		r.attachment = long
	}
	return candidate, true
}

// hasFrameHeader looks for a frame that stands alone, as any that follows an attachment does.
func hasFrameHeader(src []byte) bool { return bytes.Contains(src, new(frame.Chain).AppendHeader(nil)) }
