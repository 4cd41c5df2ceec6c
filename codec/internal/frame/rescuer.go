package frame

import (
	"bytes"
	"io"
	"slices"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
)

// maxUnexplainedLoss bounds the zeros that stand in for blocks which left no
// damaged bytes behind, so that a forged position cannot ask for endless output.
const maxUnexplainedLoss = 1 << 30

// A Loss is a stretch of damage.
type Loss struct {
	Offset int64 // of the damage in the input
	Size   int64 // plain bytes known to be lost
	More   bool  // an unknown number were, or may have been, lost as well
	// Pending says that a later call of Next may still set More.
	Pending bool
}

// A Rescuer reads every intact block of a damaged stream.
type Rescuer struct {
	in      *Input
	decoder *block.Decoder
	plain   []byte

	place    place
	anchor   anchor
	audit    audit
	doubt    doubt
	frameEnd int64 // of the last frame, in the input
	// vouchedEnd is where the last damaged block ends, if its own header has led past it.
	vouchedEnd int64
	damagedAt  int64 // start of the damage being skipped, or unknown
	allowance  int64 // zeros that may still be asked for
	found      bool
}

// NewRescuer returns a rescuer for in.
func NewRescuer(in *Input, decoder *block.Decoder) *Rescuer {
	return &Rescuer{in: in, decoder: decoder, damagedAt: unknown, allowance: maxUnexplainedLoss}
}

// Next returns a loss, or the plain bytes of a block, or a loss and the block
// after it. The bytes are valid until the next call. The last error is io.EOF.
func (r *Rescuer) Next() (loss *Loss, plain []byte, err error) {
	for loss == nil && plain == nil {
		src, err := r.in.Peek(rescueWindow)
		if err != nil {
			return nil, nil, err
		}
		if len(src) == 0 {
			loss, err = r.end()
			return loss, nil, err
		}
		rec, ok := parseInOrder(src, r.place.inFrame)
		if !ok || !r.verify(rec, src) {
			if r.damagedAt == unknown {
				r.damagedAt = r.in.offset
			}
			r.in.Consume(r.resync(src))
			continue
		}
		if r.isStray(rec) {
			loss, r.audit.blind = &Loss{Offset: r.in.offset}, true
			r.in.Consume(rec.size)
			break
		}
		if rec.kind != paddingRecord {
			r.found, loss = true, r.lossBefore(rec)
			r.place = r.place.after(rec)
			r.doubt.see(rec, r.in.offset, src[:rec.size])
		}
		if rec.footer.endsFrame {
			r.frameEnd = r.in.offset + int64(rec.size)
		}
		r.audit.blind = r.audit.blind || loss != nil
		if !r.audit.agrees(rec, src[:rec.size]) {
			loss = &Loss{Offset: r.in.offset, More: true}
		}
		if rec.kind == blockRecord {
			plain = r.plain[:rec.header.Plain]
		}
		r.in.Consume(rec.size)
	}
	return loss, plain, nil
}

// verify decodes a block into r.plain. Other records were checked when parsed.
func (r *Rescuer) verify(rec record, src []byte) bool {
	if rec.kind != blockRecord {
		return true
	}
	if rec.size > len(src) {
		return false
	}
	r.plain = slices.Grow(r.plain[:0], rec.header.Plain)
	plain := r.plain[:rec.header.Plain]
	return r.decoder.Decode(plain, src[rec.size-rec.header.Stored:rec.size], rec.header.Kind) == nil &&
		Checksum(plain) == rec.header.Checksum
}

// isStray reports a repeated or late block: its place is already written.
func (r *Rescuer) isStray(rec record) bool {
	return rec.kind == blockRecord && r.place.inFrame && rec.position < r.place.position && r.damagedAt == unknown
}

// lossBefore returns what is missing between the last record and rec.
func (r *Rescuer) lossBefore(rec record) *Loss {
	loss := &Loss{Offset: r.in.offset}
	if r.damagedAt != unknown {
		loss.Offset, r.damagedAt = r.damagedAt, unknown
	} else if r.place.admits(rec) {
		return nil
	}
	skipped := r.in.offset - loss.Offset
	switch {
	case rec.kind == frameRecord:
		// What was skipped may have been the end of a frame, or whole frames.
		loss.More = rec.position == 0
	case rec.position >= r.place.position:
		loss.Size = rec.position - r.place.position
	default: // the damage hid the start of another chain
		loss.Size, loss.More = rec.position, r.place.inFrame
		r.doubt.settle(false)
		r.doubt.chainStart = r.frameEnd
	}
	if isOneBlock := skipped > 0 && r.vouchedEnd == r.in.offset; !loss.More && !isOneBlock {
		if len(r.doubt.losses) == 0 && !r.audit.blind {
			r.doubt.entries = bytes.Clone(r.audit.chain.index.entries)
		}
		r.doubt.add(loss)
	}
	if unexplained := loss.Size - min(skipped, maxTotal/maxExpansion)*maxExpansion; unexplained > r.allowance {
		loss.Size, loss.More = 0, true
	} else if unexplained > 0 {
		r.allowance -= unexplained
	}
	return loss
}

func (r *Rescuer) end() (*Loss, error) {
	r.doubt.settle(false)
	if !r.found {
		return nil, fault.Header(0, "no hzip data was found")
	}
	if r.damagedAt == unknown && !r.place.inFrame {
		return nil, io.EOF
	}
	loss := &Loss{Offset: r.in.offset, More: true}
	if r.damagedAt != unknown {
		loss.Offset = r.damagedAt
	}
	r.damagedAt, r.place.inFrame = unknown, false
	return loss, nil
}
