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
	found       bool  // some record was intact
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

// A damage is the bytes that have been skipped since the last intact record.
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
		rec, ok := r.parse(src)
		if !r.place.admits(rec) {
			r.guide.consult(r.in.Offset())
		}
		if !ok || !r.examine(rec, src) {
			r.skipDamage(src)
			continue
		}
		loss, plain = r.take(rec, src[:rec.size])
		r.in.Consume(rec.size)
	}
	return loss, plain, nil
}

// examine reports whether the record at the start of src is intact, and in its place.
func (r *Rescuer) examine(rec record, src []byte) bool {
	offset := r.in.Offset()
	if r.guide.HasIndex {
		return !r.guide.rulesOut(rec, offset) && r.verifier.verifyExpected(rec, src, offset, true)
	}
	return !r.isMisplaced(rec, src) && r.verifier.verifyExpected(rec, src, offset, rec.position == r.expectedPosition())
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

// take moves past an intact record.
func (r *Rescuer) take(rec record, stored []byte) (loss *Loss, plain []byte) {
	if r.isStray(rec) {
		r.audit.blind = true
		return &Loss{Offset: r.in.Offset()}, nil
	}
	if !rec.isFiller() {
		loss = r.lossBefore(rec)
		r.found = true
		r.damage = nil
		r.place = r.place.after(rec)
		r.pending.see(rec, r.in.Offset(), stored)
	}
	switch {
	case rec.kind == blockRecord:
		plain = r.verifier.plain
		r.plainOffset += int64(len(plain))
		r.verifier.trials.earn(int64(len(plain)))
	case rec.kind == frameRecord:
		r.frames++
		r.headerEnd = r.in.Offset() + int64(rec.size)
	case rec.footer.EndsFrame:
		r.frameEnd = r.in.Offset() + int64(rec.size)
	}
	r.audit.blind = r.audit.blind || loss != nil
	if !r.audit.agrees(rec, stored) {
		loss = &Loss{Offset: r.in.Offset(), More: true}
	}
	return loss, plain
}

// isStray reports a block whose place in the output is taken: by itself, if it is repeated or late, or by
// the blocks that the guide lists.
func (r *Rescuer) isStray(rec record) bool {
	switch {
	case rec.kind != blockRecord:
		return false
	case r.guide.HasIndex:
		return r.guide.locate(rec, r.in.Offset()) < r.plainOffset
	case r.roomBefore(rec) < 0:
		return true
	}
	// A frame header has no checksum, so one changed bit can make a new chain seem to continue the last.
	startsChain := rec.position == 0 && r.in.Offset() == r.headerEnd
	return r.place.inFrame && rec.position < r.place.position && r.damage == nil && !startsChain
}

// roomBefore returns the most plain bytes that can be missing before rec, by the guide's next footer.
func (r *Rescuer) roomBefore(rec record) int64 {
	return r.guide.PlainEnd - r.plainOffset - int64(rec.header.Plain)
}

// lossBefore returns what is missing between the last record and rec, or nil.
func (r *Rescuer) lossBefore(rec record) *Loss {
	loss := &Loss{Offset: r.in.Offset()}
	listedAt := r.guide.locate(rec, r.in.Offset())
	if r.damage != nil {
		loss.Offset = r.damage.start
		loss.MaybeNested = r.damage.maybeNested
	} else if r.place.admits(rec) && listedAt <= r.plainOffset {
		return nil
	}
	if listedAt != unknown {
		loss.Size = listedAt - r.plainOffset
	} else {
		r.measureByPositions(loss, rec)
	}
	loss.Size = max(min(loss.Size, r.roomBefore(rec)), 0)
	r.plainOffset += loss.Size
	r.zeros.apply(loss, r.in.Offset()-loss.Offset)
	r.verifier.trials.earn(loss.Size)
	return loss
}

// measureByPositions sets the size of the loss before rec, as far as the positions on both sides of it tell.
func (r *Rescuer) measureByPositions(loss *Loss, rec record) {
	switch {
	case rec.kind == frameRecord:
		// What was skipped may have been the end of a frame, or whole frames.
		loss.More = rec.startsChain()
	case rec.position >= r.place.position:
		loss.Size = rec.position - r.place.position
	default: // the damage hid the start of another chain
		loss.Size = rec.position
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
