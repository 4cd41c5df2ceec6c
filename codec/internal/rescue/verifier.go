package rescue

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
)

// A verifier tells whether the records that a search finds are intact. It takes them in the order of
// their offsets.
//
// A header may be false, and only decoding tells. Made-up input can have one every few bytes, each with a
// long block to decode. So a record is verified for free only if it is likely to be true: an index or a
// neighbour agrees with it, and it overlaps no other likely one that has failed. Any other is a trial.
type verifier struct {
	walker
	decoder *block.Decoder
	plain   []byte // of the last intact block

	trials budget
	// gaveUp says that a record was called damaged only because that had run out.
	gaveUp bool
	// failedEnd is the end of the last likely record that has failed. failedPlain is the
	// plain size of all such records.
	failedEnd, failedPlain int64
}

// verify checks the record at the start of src, which lies at offset in the input.
func (v *verifier) verify(rec record, src []byte, offset int64) bool {
	return v.verifyExpected(rec, src, offset, false)
}

// verifyAhead is verify for a record that is not about to be taken. That is a trial even if it succeeds.
func (v *verifier) verifyAhead(rec record, src []byte, offset int64) bool {
	work := max(rec.header.Plain, rec.size)
	if rec.size > len(src) || !v.trials.allows(work, offset) {
		return false
	}
	v.trials.pay(work)
	return rec.kind == footerRecord || v.compareChecksum(rec, src[:rec.size])
}

// verifyExpected is verify for a caller that knows whether an index or the record before agrees with this one.
func (v *verifier) verifyExpected(rec record, src []byte, offset int64, isExpected bool) bool {
	h := rec.header
	switch {
	case rec.kind != blockRecord && !rec.hasIndex():
		return true // parsing has checked it
	case rec.size > len(src) || !h.Kind.Fits(h.Plain, h.Stored):
		return false
	case h.Kind.HasParts() && !v.walkParts(src[rec.size-h.Stored:rec.size], h.Plain): // which spares the budget a large block
		return false
	}
	work := max(h.Plain, rec.size)
	isLikely := offset >= v.failedEnd && (isExpected || rec.hasIndex() || v.walkToSuccessor(src, rec))
	if !isLikely && !v.trials.allows(work, offset) {
		v.gaveUp = true
		return false
	}
	switch {
	case v.compareChecksum(rec, src[:rec.size]):
		return true
	case isLikely:
		v.failedEnd = offset + int64(rec.size)
		v.failedPlain += int64(h.Plain)
	default:
		v.trials.pay(work)
	}
	return false
}

// compareChecksum compares a block or an index with its checksum.
func (v *verifier) compareChecksum(rec record, stored []byte) bool {
	if rec.hasIndex() {
		_, _, ok := frame.ParseIndex(stored)
		return ok
	}
	h := rec.header
	v.plain = slices.Grow(v.plain[:0], h.Plain)[:h.Plain]
	err := v.decoder.Decode(v.plain, stored[rec.size-h.Stored:], h.Kind)
	return err == nil && v.decoder.Checksum(v.plain) == h.Checksum
}
