package rescue

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/block"
)

// In damaged input a block header may be false, and only decoding tells. Made-up input can
// have such a header every few bytes, each with a MiB to decode. Two rules keep the time linear:
//
//   - A block that has a successor is decoded, unless it overlaps another such block that has
//     failed. True blocks do not overlap.
//   - Any other block is decoded only while a budget lasts, which grows with the input.
const (
	// The budget is counted in bytes of work. Random bytes use up about a fifth of budgetPerByte.
	initialBudget = 8 << 20
	budgetPerByte = 256
)

// A verifier decodes the blocks that a search finds, in the order of their offsets.
type verifier struct {
	decoder *block.Decoder
	plain   []byte // of the last intact block

	spent int64
	// gaveUp says that a block was called damaged only because the budget had run out.
	gaveUp bool
	// failedEnd is the end of the last block that had a successor and failed. failedPlain is the
	// plain size of all such blocks.
	failedEnd, failedPlain int64
}

// isIntact checks the record at the start of src, which lies at offset in the input.
func (v *verifier) isIntact(rec record, src []byte, offset int64) bool {
	if rec.kind != blockRecord {
		return true // parsing has checked it
	}
	h := rec.header
	if rec.size > len(src) || !h.Kind.Fits(h.Plain, h.Stored) {
		return false
	}
	isLikely := offset >= v.failedEnd && hasSuccessor(src, rec)
	if !isLikely && !v.canAfford(h.Plain, offset) {
		v.gaveUp = true
		return false
	}
	v.plain = slices.Grow(v.plain[:0], h.Plain)[:h.Plain]
	err := v.decoder.Decode(v.plain, src[rec.size-h.Stored:rec.size], h.Kind)
	switch {
	case err == nil && v.decoder.Checksum(v.plain) == h.Checksum:
		return true
	case isLikely:
		v.failedEnd = offset + int64(rec.size)
		v.failedPlain += int64(h.Plain)
	default:
		v.spend(h.Plain)
	}
	return false
}

func (v *verifier) canAfford(work int, offset int64) bool {
	return v.spent+int64(work) <= initialBudget+budgetPerByte*offset
}

func (v *verifier) spend(work int) { v.spent += int64(work) }
