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

// parse reads the record at the start of src, or a piece of a long attachment.
func (r *Rescuer) parse(src []byte) (rec record, ok bool) {
	offset, long := r.in.Offset(), r.attachment
	r.attachment = longAttachment{}
	if offset < long.end {
		rec, ok = restOfAttachment(src, long.bodySize, long.end-offset)
	} else {
		rec, ok = r.place.parse(src)
		head, _ := attachment.ParseHead(src) // it is used only if there is one
		long = longAttachment{end: offset + attachment.Size(head.BodySize), bodySize: head.BodySize}
	}
	switch {
	case rec.kind != attachmentRecord || !ok:
		return rec, ok
	case !r.found || rec.beyond > 0 && len(src) < Lookahead: // no stream starts with it, or ends in it
		return rec, false
	case rec.beyond > 0:
		if hasFrameHeader(src[:searchSize+frame.HeaderSize]) {
			return rec, false
		}
		rec.size = searchSize
		r.attachment = long
	}
	return rec, true
}

// hasFrameHeader looks for a frame that stands alone, as any that follows an attachment does.
func hasFrameHeader(src []byte) bool { return bytes.Contains(src, new(frame.Chain).AppendHeader(nil)) }
