package rescue

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/internal/attachment"
)

type itemKind int

const (
	frameItem itemKind = iota
	blockItem
	footerItem // with its index, if one of the right size comes before it
	paddingItem
	attachmentItem
)

// An item is one piece of the container, as far as it can be checked in constant time. A block's
// payload and an index's entries are left to the verifier.
type item struct {
	kind     itemKind
	size     int
	position int64 // plain bytes before it in its chain, or unknown
	header   frame.BlockHeader
	footer   frame.Footer
	// beyond is how much of an attachment lies beyond the bytes at hand. Its size leaves that out.
	beyond int64
}

// unknown stands for an offset or a position that is not known.
const unknown = -1

func (r item) startsChain() bool { return r.kind == frameItem && r.position == 0 }

// isFiller reports what may lie between frames.
func (r item) isFiller() bool { return r.kind == paddingItem || r.kind == attachmentItem }

func (r item) hasIndex() bool { return r.kind == footerItem && r.size > frame.FooterSize }

// mayHoldFiles reports a block whose payload can show another .hzip file byte for byte.
func (r item) mayHoldFiles() bool {
	return r.kind == blockItem && (r.header.Stored == r.header.Plain || r.header.Kind.HasParts())
}

// parseItem reads the item at the start of src, which is not empty. A block may run past src.
func parseItem(src []byte) (item, bool) {
	if src[0] == frame.Magic[0] && len(src) >= frame.HeaderSize && frame.StartsFrame(src) {
		continues, err := frame.ParseHeader(src, 0)
		r := item{kind: frameItem, size: frame.HeaderSize}
		if continues {
			r.position = unknown
		}
		return r, err == nil
	}
	if r, ok := parseSpanEnd(src); ok {
		return r, true
	}
	h, size, err := frame.ParseBlockHeader(src)
	return item{kind: blockItem, size: size + h.Stored, position: h.Position, header: h}, err == nil
}

// parseSpanEnd reads an index and its footer, or a footer alone.
func parseSpanEnd(src []byte) (item, bool) {
	if _, indexSize, ok := frame.MeasureIndex(src); ok {
		if f, ok := frame.ParseFooter(src[indexSize:]); ok && f.IndexSize == int64(indexSize) {
			return item{kind: footerItem, size: indexSize + frame.FooterSize, position: f.Plain, footer: f}, true
		}
	}
	f, ok := frame.ParseFooter(src)
	return item{kind: footerItem, size: frame.FooterSize, position: f.Plain, footer: f}, ok
}

// A place is where a reader stands between two items.
type place struct {
	position int64
	inFrame  bool
}

// parse is parseItem, but also takes zeros and attachments between frames.
func (p place) parse(src []byte) (item, bool) {
	if !p.inFrame && src[0] == 0 {
		return item{kind: paddingItem, size: leadingZeros(src), position: unknown}, true
	}
	if head, ok := attachment.ParseHead(src); ok && !p.inFrame {
		return restOfAttachment(src, head.BodySize, attachment.Size(head.BodySize))
	}
	return parseItem(src)
}

// restOfAttachment describes an attachment that ends left bytes after the start of src. It checks the tail, if that is in src.
func restOfAttachment(src []byte, bodySize, left int64) (item, bool) {
	r := item{kind: attachmentItem, size: int(min(left, int64(len(src)))), position: unknown}
	r.beyond = left - int64(r.size)
	if r.beyond > 0 {
		return r, true
	}
	tail, ok := attachment.ParseTail(src[r.size-attachment.TailSize:])
	return r, ok && tail.BodySize == bodySize
}

func leadingZeros(src []byte) int { return len(src) - len(bytes.TrimLeft(src, "\x00")) }

// admits reports whether r is what could come next.
func (p place) admits(r item) bool {
	if r.kind == blockItem || r.kind == footerItem {
		return p.inFrame && (r.position == p.position || p.position == unknown)
	}
	return !p.inFrame
}

func (p place) after(r item) place {
	if r.position != unknown {
		p.position = r.position + int64(r.header.Plain)
	}
	p.inFrame = !r.isFiller() && !r.footer.EndsFrame
	return p
}
