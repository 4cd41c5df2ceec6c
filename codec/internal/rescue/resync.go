package rescue

import "github.com/hzip/hzip/codec/internal/frame"

const (
	// searchSize is how far one resync looks, and Lookahead what it must see.
	searchSize = 2 * frame.MaxBlockItem
	Lookahead  = searchSize + 2*maxNestedTrail + frame.MaxBlockItem
)

// resync takes the input from the damage on, and returns how many bytes to skip.
func (r *Rescuer) resync(src []byte) int {
	offset := r.in.Offset()
	e, damaged := r.gatherEvidence(src)
	limit := int(min(int64(len(src)), searchSize, r.guide.toNextStop(offset)))
	beforeAnchor := int(min(r.anchor.offset-offset, int64(limit)))
	switch decide(e) {
	case toListedBlock:
		skip, _ := r.search(src, limit, func(candidate item, at int64) bool { return r.guide.locate(candidate, at) != unknown })
		return skip
	case toAnyItemBlind:
		r.damage.maybeNested = true
		return r.skipToAnyItem(src, limit)
	case overFrameHeader:
		return frame.HeaderSize
	case overBlock:
		return min(r.skipByHeader(damaged), limit)
	case toEndOfInput:
		return limit
	case toAnchor:
		return beforeAnchor
	case toBlockOfChain:
		return r.skipToBlockOfChain(src, beforeAnchor)
	}
	skip := r.skipToAnyItem(src, beforeAnchor)
	if damaged.mayHoldFiles() && skip < damaged.size && (skip < beforeAnchor || r.anchor.isCutShort) {
		r.damage.maybeNested = true
	}
	return skip
}

func (r *Rescuer) skipByHeader(damaged item) int {
	r.damage.skippedToPosition = r.expectedPosition() + int64(damaged.header.Plain)
	r.damage.skippedTo = r.in.Offset() + int64(damaged.size)
	if r.damage.start == r.in.Offset() {
		r.damage.oneBlockEnd = r.damage.skippedTo
	}
	return damaged.size
}

// skipToBlockOfChain finds a block whose position lies between the damage and the anchor. In a file
// of several frames it takes a frame too, unless a footer has shown that the chain goes on.
func (r *Rescuer) skipToBlockOfChain(src []byte, limit int) int {
	takesFrames := r.frames > 1 && !r.anchor.hasFooter
	skip, found := r.search(src, limit, func(candidate item, _ int64) bool {
		if candidate.kind != blockItem {
			return takesFrames && candidate.startsChain()
		}
		return candidate.position > r.place.position && candidate.position+int64(candidate.header.Plain) <= r.anchor.position
	})
	if found.startsChain() && skip < limit {
		r.damage.maybeNested = true
	}
	return skip
}

func (r *Rescuer) skipToAnyItem(src []byte, limit int) int {
	skip, _ := r.search(src, limit, func(item, int64) bool { return true })
	return skip
}

// search returns the first intact item that is wanted, and its offset. Without one it returns limit.
func (r *Rescuer) search(src []byte, limit int, wanted func(candidate item, offset int64) bool) (int, item) {
	for at := 1; at < limit; at++ {
		candidate, ok := r.verifier.itemAt(src[at:])
		offset := r.in.Offset() + int64(at)
		if ok && wanted(candidate, offset) && r.verifier.verify(candidate, src[at:], offset) {
			return at, candidate
		}
	}
	return limit, item{}
}
