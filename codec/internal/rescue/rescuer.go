package rescue

import (
	"bytes"
	"io"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
)

// A Rescuer reads every intact block of a damaged stream.
type Rescuer struct {
	in       *frame.Input
	maxSize  int64
	verifier verifier
	guide    guide

	// plainOffset counts the plain bytes so far, lost ones included.
	plainOffset int64
	place       place
	found       bool  // some item was intact
	frames      int64 // begun so far
	headerEnd   int64 // of the last frame header, in the input
	frameEnd    int64 // of the last frame
	damage      *damage
	anchor      anchor // the last one that was found
	// attachment is one that is longer than the look-ahead, and has been passed in part.
	attachment longAttachment

	audit   audit
	pending pendingLosses
	zeros   zeroLimit
}

// A damage is the bytes that have been skipped since the last intact item.
type damage struct {
	start int64
	// oneBlockEnd is where the damage ends if it is one block, whose own header has led past it.
	oneBlockEnd int64
	// skippedTo is where the header of the last damaged block has led, and skippedToPosition the position there.
	skippedTo, skippedToPosition int64
	maybeNested                  bool
}

// NewRescuer returns a rescuer for in. directory is that of the same stream, or nil. The rescuer fails once
// damaged blocks of more than maxSize plain bytes have been decoded in vain; the caller limits the output.
func NewRescuer(in *frame.Input, directory *frame.Directory, decoder *block.Decoder, maxSize int64) *Rescuer {
	return &Rescuer{in: in, maxSize: maxSize, verifier: verifier{decoder: decoder}, guide: guide{directory: directory, Listing: noListing}}
}

// Next returns a loss, or the plain bytes of a block, or a loss and the block
// after it. The bytes are valid until the next call. The last error is io.EOF.
func (r *Rescuer) Next() (loss *Loss, plain []byte, err error) {
	for loss == nil && plain == nil {
		src, err := r.in.Peek(Lookahead)
		switch {
		case err != nil:
			return nil, nil, err
		case r.isOverLimit():
			return nil, nil, fault.TooLarge(r.in.Offset(), r.maxSize)
		case len(src) == 0:
			loss, err = r.end()
			return loss, nil, err
		}
		r.guide.moveTo(r.in.Offset())
		candidate, ok := r.parse(src)
		if !r.place.admits(candidate) {
			r.guide.consult(r.in.Offset())
		}
		if !ok || !r.examine(candidate, src) {
			r.skipDamage(src)
			continue
		}
		loss, plain = r.take(candidate, src[:candidate.size])
		r.in.Consume(candidate.size)
	}
	return loss, plain, nil
}

// examine reports whether the item at the start of src is intact, and in its place.
func (r *Rescuer) examine(candidate item, src []byte) bool {
	offset := r.in.Offset()
	if r.guide.HasIndex {
		return !r.guide.rulesOut(candidate, offset) && r.verifier.verifyExpected(candidate, src, offset, true)
	}
	return !r.isMisplaced(candidate, src) && r.verifier.verifyExpected(candidate, src, offset, candidate.position == r.expectedPosition())
}

// isOverLimit allows for one block that was false, and so is no part of the output.
func (r *Rescuer) isOverLimit() bool { return r.verifier.failedPlain-block.MaxHugeSize > r.maxSize }

func (r *Rescuer) skipDamage(src []byte) {
	if r.damage == nil {
		r.damage = &damage{start: r.in.Offset(), skippedTo: unknown}
	}
	r.guide.consult(r.in.Offset())
	r.in.Consume(r.resync(src))
}

// take moves past an intact item.
func (r *Rescuer) take(candidate item, stored []byte) (loss *Loss, plain []byte) {
	if r.isStray(candidate) {
		r.audit.blind = true
		return &Loss{Offset: r.in.Offset()}, nil
	}
	if !candidate.isFiller() {
		loss = r.lossBefore(candidate)
		r.found = true
		r.damage = nil
		r.place = r.place.after(candidate)
		r.pending.see(candidate, r.in.Offset(), stored)
	}
	switch {
	case candidate.kind == blockItem:
		plain = r.verifier.plain
		r.plainOffset += int64(len(plain))
		r.verifier.trials.earn(int64(len(plain)))
	case candidate.kind == frameItem:
		r.frames++
		r.headerEnd = r.in.Offset() + int64(candidate.size)
	case candidate.footer.EndsFrame:
		r.frameEnd = r.in.Offset() + int64(candidate.size)
	}
	r.audit.blind = r.audit.blind || loss != nil
	if !r.audit.agrees(candidate, stored) {
		loss = &Loss{Offset: r.in.Offset(), More: true}
	}
	return loss, plain
}

// isStray reports a block whose place in the output is taken: by itself, if it is repeated or late, or by
// the blocks that the guide lists.
func (r *Rescuer) isStray(candidate item) bool {
	switch {
	case candidate.kind != blockItem:
		return false
	case r.guide.HasIndex:
		return r.guide.locate(candidate, r.in.Offset()) < r.plainOffset
	case r.roomBefore(candidate) < 0:
		return true
	}
	// A frame header has no checksum, so one changed bit can make a new chain seem to continue the last.
	startsChain := candidate.position == 0 && r.in.Offset() == r.headerEnd
	return r.place.inFrame && candidate.position < r.place.position && r.damage == nil && !startsChain
}

// roomBefore returns the most plain bytes that can be missing before candidate, by the guide's next footer.
func (r *Rescuer) roomBefore(candidate item) int64 {
	return r.guide.PlainEnd - r.plainOffset - int64(candidate.header.Plain)
}

// lossBefore returns what is missing between the last item and candidate, or nil.
func (r *Rescuer) lossBefore(candidate item) *Loss {
	loss := &Loss{Offset: r.in.Offset()}
	listedAt := r.guide.locate(candidate, r.in.Offset())
	if r.damage != nil {
		loss.Offset = r.damage.start
		loss.MaybeNested = r.damage.maybeNested
	} else if r.place.admits(candidate) && listedAt <= r.plainOffset {
		return nil
	}
	if listedAt != unknown {
		loss.Size = listedAt - r.plainOffset
	} else {
		r.measureByPositions(loss, candidate)
	}
	loss.Size = max(min(loss.Size, r.roomBefore(candidate)), 0)
	r.plainOffset += loss.Size
	r.zeros.apply(loss, r.in.Offset()-loss.Offset)
	r.verifier.trials.earn(loss.Size)
	return loss
}

// measureByPositions sets the size of the loss before candidate, as far as the positions on both sides of it tell.
func (r *Rescuer) measureByPositions(loss *Loss, candidate item) {
	switch {
	case candidate.kind == frameItem:
		// What was skipped may have been the end of a frame, or whole frames.
		loss.More = candidate.startsChain()
	case candidate.position >= r.place.position:
		loss.Size = candidate.position - r.place.position
	default: // the damage hid the start of another chain
		loss.Size = candidate.position
		loss.More = r.place.inFrame
		r.pending.settle(false)
		r.pending.chainStart = r.frameEnd
	}
	if isOneBlock := r.damage != nil && r.damage.oneBlockEnd == r.in.Offset(); !loss.More && !isOneBlock {
		r.awaitFooter(loss)
	}
}

// awaitFooter leaves it to the next footer to confirm the size of a loss.
func (r *Rescuer) awaitFooter(loss *Loss) {
	if len(r.pending.losses) == 0 && !r.audit.blind {
		r.pending.entries = bytes.Clone(r.audit.chain.Entries())
	}
	r.pending.add(loss)
}

// end returns the loss at the end of the input, if there is one, and after that io.EOF.
func (r *Rescuer) end() (*Loss, error) {
	r.pending.settle(false)
	if !r.found {
		return nil, fault.Header(0, "no hzip data was found")
	}
	if r.damage == nil && !r.place.inFrame {
		return nil, io.EOF
	}
	loss := &Loss{Offset: r.in.Offset(), More: true}
	if r.damage != nil {
		loss.Offset = r.damage.start
	}
	r.damage = nil
	r.place.inFrame = false
	return loss, nil
}
