package rescue

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
)

// A verifier tells whether the items that a search finds are intact. It takes them in the order of
// their offsets.
//
// A header may be false, and only decoding tells. Made-up input can have one every few bytes, each with a
// long block to decode. So an item is verified for free only if it is likely to be true: an index or a
// neighbour agrees with it, and it overlaps no other likely one that has failed. Any other is a trial.
type verifier struct {
	walker
	decoder *block.Decoder
	plain   []byte // of the last intact block

	trials budget
	// gaveUp says that an item was called damaged only because that had run out.
	gaveUp bool
	// failedEnd is the end of the last likely item that has failed. failedPlain is the
	// plain size of all such items.
	failedEnd, failedPlain int64
}

// verify checks the item at the start of src, which lies at offset in the input.
func (v *verifier) verify(candidate item, src []byte, offset int64) bool {
	return v.verifyExpected(candidate, src, offset, false)
}

// verifyAhead is verify for an item that is not about to be taken. That is a trial even if it succeeds.
func (v *verifier) verifyAhead(candidate item, src []byte, offset int64) bool {
	work := max(candidate.header.Plain, candidate.size)
	if candidate.size > len(src) || !v.trials.allows(work, offset) {
		return false
	}
	v.trials.pay(work)
	return candidate.kind == footerItem || v.compareChecksum(candidate, src[:candidate.size])
}

// verifyExpected is verify for a caller that knows whether an index or the item before agrees with this one.
func (v *verifier) verifyExpected(candidate item, src []byte, offset int64, isExpected bool) bool {
	h := candidate.header
	switch {
	case candidate.kind != blockItem && !candidate.hasIndex():
		return true // parsing has checked it
	case candidate.size > len(src) || !h.Kind.Fits(h.Plain, h.Stored):
		return false
	case h.Kind.HasParts() && !v.walkParts(src[candidate.size-h.Stored:candidate.size], h.Plain): // which spares the budget a large block
		return false
	}
	work := max(h.Plain, candidate.size)
	isLikely := offset >= v.failedEnd && (isExpected || candidate.hasIndex() || v.walkToSuccessor(src, candidate))
	if !isLikely && !v.trials.allows(work, offset) {
		v.gaveUp = true
		return false
	}
	switch {
	case v.compareChecksum(candidate, src[:candidate.size]):
		return true
	case isLikely:
		v.failedEnd = offset + int64(candidate.size)
		v.failedPlain += int64(h.Plain)
	default:
		v.trials.pay(work)
	}
	return false
}

// compareChecksum compares a block or an index with its checksum.
func (v *verifier) compareChecksum(candidate item, stored []byte) bool {
	if candidate.hasIndex() {
		_, _, ok := frame.ParseIndex(stored)
		return ok
	}
	h := candidate.header
	v.plain = slices.Grow(v.plain[:0], h.Plain)[:h.Plain]
	err := v.decoder.Decode(v.plain, stored[candidate.size-h.Stored:], h.Kind)
	return err == nil && v.decoder.Checksum(v.plain) == h.Checksum
}
