package rescue

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
)

// After damage, the first bytes that pass as a record need not belong to this stream: a raw block,
// or a raw part of a long one, can hold another .hzip file. But they may well belong to it, even inside
// the size that a block claims: in a log, frames are appended behind a block that was torn.
//
// Each function below is one way to tell where the stream goes on. It takes the input from the
// damage on, and returns how many bytes to skip.

const (
	// searchSize is how far one resync looks, and rescueLookahead what it must see.
	searchSize      = 2 * frame.MaxBlockRecord
	rescueLookahead = searchSize + 2*maxNestedTrail + frame.MaxBlockRecord
)

// resync tries the ways in turn, the surest first.
func (r *Rescuer) resync(src []byte) int {
	if !r.verifier.budget.allowsWalk(r.in.Offset(), len(src)) { // the way that reads no byte twice, but may enter a nested file
		r.damage.maybeNested = true
		return r.skipToAnyRecord(src, min(len(src), searchSize))
	}
	if r.isOnlyFrameHeader(src) {
		return frame.HeaderSize
	}
	damaged, ok := r.verifier.recordAt(src)
	hasHeader := ok && damaged.kind == blockRecord && r.expects(damaged)
	if hasHeader && r.headerLeadsOn(src, damaged) {
		return r.skipByHeader(damaged)
	}
	if r.anchor.offset <= r.in.Offset() {
		r.anchor = r.findAnchor(src)
	}
	beforeAnchor := int(r.anchor.offset - r.in.Offset())
	mayHoldFiles := hasHeader && damaged.mayHoldFiles()
	switch {
	case mayHoldFiles && r.isCutInside(src, damaged):
		return len(src)
	case !r.anchorContinuesChain():
		skip := r.skipToAnyRecord(src, beforeAnchor)
		if mayHoldFiles && skip < damaged.size && (skip < beforeAnchor || r.anchor.isCutShort) {
			r.damage.maybeNested = true
		}
		return skip
	case r.isOneBlock(src[:beforeAnchor]):
		return beforeAnchor
	}
	return r.skipToBlockOfChain(src, beforeAnchor)
}

// isOnlyFrameHeader reports damage at the start of a frame, with an intact block right after the
// header. That is too early to lie inside another block.
func (r *Rescuer) isOnlyFrameHeader(src []byte) bool {
	if r.place.inFrame || r.damage.start != r.in.Offset() || len(src) <= frame.HeaderSize {
		return false
	}
	rest := src[frame.HeaderSize:]
	first, ok := r.verifier.recordAt(rest)
	return ok && first.kind == blockRecord && r.verifier.verify(first, rest, r.in.Offset()+int64(frame.HeaderSize))
}

// expects reports that something has led to the damaged block: the last intact record, the header of
// another damaged block, or the search for an anchor.
func (r *Rescuer) expects(damaged record) bool {
	offset := r.in.Offset()
	isAnchor := offset == r.anchor.offset && damaged.position == r.anchor.position
	return r.place.admits(damaged) || offset == r.damage.skippedTo || isAnchor
}

// headerLeadsOn reports the commonest damage, which lies in a payload. If a frame starts inside the
// block and leads past its end, the block was torn and the successor is that frame's.
func (r *Rescuer) headerLeadsOn(src []byte, damaged record) bool {
	return r.verifier.walkToSuccessor(src, damaged) && !r.verifier.findFrameThatReaches(src, damaged.size)
}

func (r *Rescuer) skipByHeader(damaged record) int {
	r.damage.skippedTo = r.in.Offset() + int64(damaged.size)
	if r.damage.start == r.in.Offset() {
		r.damage.oneBlockEnd = r.damage.skippedTo
	}
	return damaged.size
}

// isCutInside reports that the input ends in the damaged block, so that the rest is its payload.
// Where it is in doubt, it says no: a few bytes too many are better than lost lines.
func (r *Rescuer) isCutInside(src []byte, damaged record) bool {
	onlySizeIsWrong := r.anchor.position == r.place.after(damaged).position
	if damaged.size <= len(src) || onlySizeIsWrong {
		return false
	}
	for end, f := range r.verifier.eachFooter(src) {
		chainStart := r.in.Offset() + int64(end) - f.Stored
		isOwn := chainStart <= r.pending.chainStart
		isWholeFrame := int64(end) > f.SpanSize
		if isOwn || isWholeFrame && (r.frames > 1 || endsOrStartsFrame(src[end:])) {
			return false
		}
	}
	return true
}

// endsOrStartsFrame reports what may follow a frame of a log: padding, and then the end of the input
// or a frame, even a torn one.
func endsOrStartsFrame(src []byte) bool {
	src = bytes.TrimLeft(src, "\x00")
	return len(src) == 0 || src[0] == frame.Magic[0]
}

// An anchor is a record that surely belongs to the stream. Its trail is longer than that of a
// nested file could be, or goes on to the end of the input.
type anchor struct {
	offset   int64
	position int64 // unknown if the search has ended without an anchor
	// chainStart is where the next footer says that the anchor's chain starts, if hasFooter is set.
	chainStart int64
	hasFooter  bool
	// isCutShort says that its trail is short, and meets the end of the input inside a frame.
	isCutShort bool
}

func (r *Rescuer) findAnchor(src []byte) anchor {
	limit := min(len(src), searchSize)
	for at := 1; at < limit; at++ {
		rec, ok := r.verifier.recordAt(src[at:])
		if !ok {
			continue
		}
		offset := r.in.Offset() + int64(at)
		t := r.verifier.followTrail(src[at:], rec, maxNestedTrail)
		reachesEnd := at+t.end >= len(src) && (t.last > 0 || r.verifier.verify(rec, src[at:], offset))
		if t.last < maxNestedTrail && !reachesEnd {
			at += t.last
			continue
		}
		found := anchor{offset: offset, position: rec.position, isCutShort: t.last < maxNestedTrail && t.inFrame}
		if !t.hasFooter {
			t = r.verifier.followTrail(src[at:], rec, len(src))
		}
		found.chainStart = offset + t.chainStart
		found.hasFooter = t.hasFooter
		return found
	}
	return anchor{offset: r.in.Offset() + int64(limit), position: unknown}
}

// anchorContinuesChain reports that the anchor seems to lie in the chain that the damage is in. The
// plain bytes between them must then be about as many as the stored ones, or more.
func (r *Rescuer) anchorContinuesChain() bool {
	a := r.anchor
	if a.position == unknown || a.hasFooter && a.chainStart >= r.damage.start {
		return false
	}
	return 2*(a.position-r.place.position) >= a.offset-r.in.Offset()
}

// isOneBlock reports that the bytes before the anchor are one raw or long block, with a header that
// cannot be read. Whatever seems to lie in them is then its contents.
func (r *Rescuer) isOneBlock(damaged []byte) bool {
	plain := r.anchor.position - r.place.position
	if plain > block.MaxHugeSize {
		return false
	}
	for size := range min(frame.MaxBlockHeader+1, len(damaged)) {
		payload := damaged[size:]
		h := frame.BlockHeader{Plain: int(plain), Stored: len(payload), Position: r.place.position}
		isRaw := h.Stored == h.Plain && h.Plain <= block.MaxSize
		if h.Size() == size && (isRaw || r.verifier.walkParts(payload, h.Plain)) {
			return true
		}
	}
	return false
}

// skipToBlockOfChain finds a block whose position lies between the damage and the anchor. In a file
// of several frames it takes a frame too, unless a footer has shown that the chain goes on.
func (r *Rescuer) skipToBlockOfChain(src []byte, limit int) int {
	takesFrames := r.frames > 1 && !r.anchor.hasFooter
	skip, found := r.search(src, limit, func(rec record) bool {
		if rec.kind != blockRecord {
			return takesFrames && rec.startsChain()
		}
		return rec.position > r.place.position && rec.position+int64(rec.header.Plain) <= r.anchor.position
	})
	if found.startsChain() && skip < limit {
		r.damage.maybeNested = true
	}
	return skip
}

// skipToAnyRecord is for damage that has hidden the end of a chain, so that positions tell nothing.
func (r *Rescuer) skipToAnyRecord(src []byte, limit int) int {
	skip, _ := r.search(src, limit, func(record) bool { return true })
	return skip
}

// search returns the first intact record that is wanted, and its offset. Without one it returns limit.
func (r *Rescuer) search(src []byte, limit int, wanted func(record) bool) (int, record) {
	for at := 1; at < limit; at++ {
		rec, ok := r.verifier.recordAt(src[at:])
		if ok && wanted(rec) && r.verifier.verify(rec, src[at:], r.in.Offset()+int64(at)) {
			return at, rec
		}
	}
	return limit, record{}
}
