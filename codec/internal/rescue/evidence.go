package rescue

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
)

// gatherEvidence walks ahead from the damage at the start of src. It also returns the damaged block, if a
// header is where one is expected. The search for an anchor is long, so it is left out if a nearer fact decides.
func (r *Rescuer) gatherEvidence(src []byte) (e evidence, damaged item) {
	offset := r.in.Offset()
	e.isListed = r.guide.HasIndex
	e.isOverBudget = !r.verifier.budget.allowsWalk(offset, len(src))
	if e.isListed || e.isOverBudget {
		return e, damaged
	}
	e.isFrameHeader = r.isOnlyFrameHeader(src)
	position := r.expectedPosition()
	if header, ok := r.verifier.itemAt(src); ok && position != unknown {
		// If a frame starts inside the block and leads past its end, the block was torn and the successor is that frame's.
		e.headerLeadsOn = r.verifier.walkBySizes(src, header, position) && !r.verifier.findFrameThatReaches(src, header.size)
		if e.headerLeadsOn || header.position == position {
			damaged = header
		}
	}
	if e.isFrameHeader || e.headerLeadsOn {
		return e, damaged
	}
	if r.anchor.offset <= offset {
		r.anchor = r.findAnchor(src)
	}
	e.isCutInside = damaged.mayHoldFiles() && r.isCutInside(src, damaged)
	e.anchorContinuesChain = r.anchorContinuesChain()
	e.isOneBlock = e.anchorContinuesChain && r.isOneBlock(src[:r.anchor.offset-offset])
	return e, damaged
}

// expectedPosition returns the position of a block at the current offset, or unknown. It comes from the last
// intact item, from the header of a damaged block before it, or from the search for an anchor.
func (r *Rescuer) expectedPosition() int64 {
	switch offset := r.in.Offset(); {
	case r.place.inFrame && (r.damage == nil || offset == r.damage.start):
		return r.place.position
	case r.damage == nil:
	case offset == r.damage.skippedTo:
		return r.damage.skippedToPosition
	case offset == r.anchor.offset:
		return r.anchor.position
	}
	return unknown
}

// isMisplaced judges a block's position by its neighbours. The checksum is not enough: the same change
// in a header and in its payload can cancel out.
func (r *Rescuer) isMisplaced(b item, src []byte) bool {
	expected := r.expectedPosition()
	if b.kind != blockItem || b.position == expected || b.size >= len(src) {
		return false
	}
	next, ok := r.verifier.itemAt(src[b.size:])
	if !ok || next.kind == frameItem {
		return false
	}
	position := next.position - int64(b.header.Plain)
	// After damage, or a frame header, the expected position may be from before a loss.
	followsIntactBlock := r.damage == nil && r.in.Offset() != r.headerEnd
	neighboursAgree := position == expected && expected != unknown && followsIntactBlock
	return position != b.position && (neighboursAgree || r.verifier.verifyAhead(next, src[b.size:], r.in.Offset()))
}

// isOnlyFrameHeader reports damage at the start of a frame, with an intact block right after the
// header. That is too early to lie inside another block.
func (r *Rescuer) isOnlyFrameHeader(src []byte) bool {
	if r.place.inFrame || r.damage.start != r.in.Offset() || len(src) <= frame.HeaderSize {
		return false
	}
	rest := src[frame.HeaderSize:]
	first, ok := r.verifier.itemAt(rest)
	return ok && first.kind == blockItem && r.verifier.verify(first, rest, r.in.Offset()+int64(frame.HeaderSize))
}

// isCutInside reports that the input ends in the damaged block, so that the rest is its payload.
// Where it is in doubt, it says no: a few bytes too many are better than lost lines.
func (r *Rescuer) isCutInside(src []byte, damaged item) bool {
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

// An anchor is an item that surely belongs to the stream. Its trail is longer than that of a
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
		candidate, ok := r.verifier.itemAt(src[at:])
		if !ok {
			continue
		}
		offset := r.in.Offset() + int64(at)
		t := r.verifier.followTrail(src[at:], candidate, maxNestedTrail)
		reachesEnd := at+t.end >= len(src) && (t.last > 0 || r.verifier.verify(candidate, src[at:], offset))
		if t.last < maxNestedTrail && !reachesEnd {
			at += t.last
			continue
		}
		found := anchor{offset: offset, position: candidate.position, isCutShort: t.last < maxNestedTrail && t.inFrame}
		if !t.hasFooter {
			t = r.verifier.followTrail(src[at:], candidate, len(src))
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
	position := max(r.expectedPosition(), r.place.position) // damaged blocks may have been skipped by their headers
	plain := r.anchor.position - position
	if plain > block.MaxHugeSize {
		return false
	}
	for size := range min(frame.MaxBlockHeader+1, len(damaged)) {
		payload := damaged[size:]
		h := frame.BlockHeader{Plain: int(plain), Stored: len(payload), Position: position}
		isRaw := h.Stored == h.Plain && h.Plain <= block.MaxSize
		if h.Size() == size && (isRaw || r.verifier.walkParts(payload, h.Plain)) {
			return true
		}
	}
	return false
}
