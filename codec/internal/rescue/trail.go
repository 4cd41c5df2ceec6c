package rescue

import (
	"bytes"
	"iter"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
)

// maxNestedTrail is the longest trail that can lie inside a block. A long block's part
// headers interrupt it too.
const maxNestedTrail = frame.MaxBlockHeader + block.MaxSize

// A walker looks ahead in the input, and pays for each step. See budget.go.
type walker struct{ budget budget }

// step parses the item at the start of src, for a reader that stands here.
func (w *walker) step(src []byte, here place) (item, bool) {
	candidate, ok := here.parse(src)
	switch {
	case !ok:
		w.budget.pay(1)
	case candidate.kind == paddingItem:
		w.budget.pay(candidate.size)
	default:
		w.budget.pay(itemWork)
	}
	return candidate, ok
}

// itemAt is step for a search, which takes no zeros for padding.
func (w *walker) itemAt(src []byte) (item, bool) { return w.step(src, place{inFrame: true}) }

// walkToSuccessor takes a step, and reports that the block at the start of src is followed by an item that agrees
// with its header. Bytes that only look like a header almost never have one.
func (w *walker) walkToSuccessor(src []byte, b item) bool {
	if b.size >= len(src) {
		return false
	}
	next, ok := w.itemAt(src[b.size:])
	return ok && place{}.after(b).admits(next)
}

// maxMisplaced is the most blocks in a row whose sizes are trusted though their positions are wrong.
const maxMisplaced = 8

// walkBySizes reports that the sizes of the block at the start of src lead to an item which agrees with them,
// if the block has that position. The positions in its own header, and in a few after it, may be damaged.
func (w *walker) walkBySizes(src []byte, b item, position int64) bool {
	steps := maxMisplaced
	if b.position == position { // then a size may be what is damaged, and a later position could agree by chance
		steps = 1
	}
	for range steps {
		// A damaged position of another length has moved the rest of the header.
		b.header.Position = position
		if b.kind != blockItem || b.size >= len(src) || b.size != b.header.Size()+b.header.Stored {
			return false
		}
		src = src[b.size:]
		position += int64(b.header.Plain)
		var ok bool
		if b, ok = w.itemAt(src); !ok {
			return false
		}
		if b.position == position {
			return true
		}
	}
	return false
}

// A trail is a series of items, each of which agrees with the one before it. No block
// of it is decoded. Offsets count from its start.
type trail struct {
	last int // the offset of its last item
	end  int // of that item; a block may claim to end after the input
	// inFrame says that the frame of its last item has not ended.
	inFrame bool
	// chainStart is where the first footer says that its chain starts. hasFooter says that there is one.
	chainStart int64
	hasFooter  bool
}

// followTrail starts with first, at the start of src. It stops at an item that starts at reach or later.
func (w *walker) followTrail(src []byte, first item, reach int) trail {
	var t trail
	here := place{position: unknown}
	for candidate := first; ; {
		t.last = t.end
		t.end += candidate.size
		if candidate.kind == footerItem && !t.hasFooter {
			t.chainStart = int64(t.end) - candidate.footer.Stored
			t.hasFooter = true
		}
		here = here.after(candidate)
		t.inFrame = here.inFrame
		if t.last >= reach || t.end >= len(src) {
			return t
		}
		next, ok := w.step(src[t.end:], here)
		if !ok || !here.admits(next) {
			return t
		}
		candidate = next
	}
}

// findFrameThatReaches looks for a frame that starts in src before end, and whose trail goes on
// beyond end. That of a nested file stops with the block that holds it.
func (w *walker) findFrameThatReaches(src []byte, end int) bool {
	w.budget.pay(end)
	for at := 1; at < end; at++ {
		skipped := bytes.Index(src[at:end], []byte(frame.Magic))
		if skipped < 0 {
			break
		}
		at += skipped
		if first, ok := w.itemAt(src[at:]); ok {
			t := w.followTrail(src[at:], first, end-at)
			if at+t.last >= end || !t.inFrame && at+t.end > end {
				return true
			}
			at += t.last
		}
	}
	return false
}

// walkParts steps through payload, and reports whether it is laid out as that of a long block of that plain size.
func (w *walker) walkParts(payload []byte, plain int) bool {
	parts, ok := block.CountParts(payload, plain)
	w.budget.pay(parts * itemWork)
	return ok
}

// eachFooter yields every valid footer in src, with the offset of its end.
func (w *walker) eachFooter(src []byte) iter.Seq2[int, frame.Footer] {
	return func(yield func(int, frame.Footer) bool) {
		for end := frame.FooterSize; end <= len(src); end++ {
			w.budget.pay(1)
			if f, ok := frame.ParseFooter(src[end-frame.FooterSize:]); ok && !yield(end, f) {
				return
			}
		}
	}
}
