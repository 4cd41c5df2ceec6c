package frame

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/block"
)

// After damage, the first bytes that pass as a record need not belong to this
// stream: a raw block, or a raw part of a long one, can hold another .hzip file.
// Such a nested trail of records ends within its host's length, and a true one goes
// on. So a resync first finds an anchor, a record with a long trail, and then takes
// an earlier record only if it fits between the damage and the anchor.

const (
	maxNestedTrail = MaxBlockHeader + block.MaxSize
	// searchSize is how far one resync looks, and rescueWindow what it must see.
	searchSize   = 2 * maxBlockRecord
	rescueWindow = searchSize + 2*maxNestedTrail + maxBlockRecord
)

type recordKind int

const (
	frameRecord recordKind = iota
	blockRecord
	footerRecord // with its index, if that is intact
	paddingRecord
)

// A record is one piece of the container, checked only in itself.
type record struct {
	kind     recordKind
	size     int
	position int64 // plain bytes before it in its chain, or unknown
	header   BlockHeader
	footer   footer
}

const unknown = -1

// parseRecord reads the record at the start of src. A block may run past it.
func parseRecord(src []byte) (record, bool) {
	if src[0] == Magic[0] && len(src) >= headerSize && StartsFrame(src) {
		continues, err := parseHeader(src, 0)
		r := record{kind: frameRecord, size: headerSize}
		if continues {
			r.position = unknown
		}
		return r, err == nil
	}
	_, indexSize, ok := parseIndex(src)
	if !ok {
		indexSize = 0
	}
	if f, ok := parseFooter(src[indexSize:]); ok {
		return record{kind: footerRecord, size: indexSize + footerSize, position: f.plain, footer: f}, true
	}
	h, size, err := parseBlockHeader(src)
	return record{kind: blockRecord, size: size + h.Stored, position: h.Position, header: h}, err == nil
}

// parseInOrder is parseRecord for a place that may be between frames.
func parseInOrder(src []byte, inFrame bool) (record, bool) {
	if zeros := len(src) - len(bytes.TrimLeft(src, "\x00")); zeros > 0 && !inFrame {
		return record{kind: paddingRecord, size: zeros, position: unknown}, true
	}
	return parseRecord(src)
}

// A place is where a reader stands between two records.
type place struct {
	position int64
	inFrame  bool
}

// admits reports whether r is what could come next.
func (p place) admits(r record) bool {
	if r.kind == blockRecord || r.kind == footerRecord {
		return p.inFrame && r.position == p.position
	}
	return !p.inFrame
}

func (p place) after(r record) place {
	if r.position != unknown {
		p.position = r.position + int64(r.header.Plain)
	}
	p.inFrame = r.kind != paddingRecord && !r.footer.endsFrame
	return p
}

// trail follows records from first, at the start of src, while each admits the
// next. It returns the offset of the last, and whether they went further than
// any nested file could.
func trail(src []byte, first record) (last int, long bool) {
	p, at := place{position: unknown}.after(first), first.size
	for at <= maxNestedTrail && len(src)-at >= MaxBlockHeader {
		r, ok := parseInOrder(src[at:], p.inFrame)
		if ok && p.position == unknown {
			p.position = r.position
		}
		if !ok || !p.admits(r) {
			return last, false
		}
		last, p = at, p.after(r)
		if r.kind == blockRecord && at+r.size > maxNestedTrail && at+r.size < len(src) {
			// A nested file's last block can claim to run past its host's end.
			next, ok := parseRecord(src[at+r.size:])
			return last, ok && p.admits(next)
		}
		at += r.size
	}
	return last, true
}

// An anchor is a record that surely belongs to the stream.
type anchor struct {
	offset   int64
	position int64 // unknown if the search ended without one
}

// intactAt returns the record at the start of src, if its checks hold.
func (r *Rescuer) intactAt(src []byte) (record, bool) {
	rec, ok := parseRecord(src)
	return rec, ok && r.verify(rec, src)
}

func (r *Rescuer) findAnchor(src []byte) anchor {
	limit := min(len(src), searchSize)
	for at := 1; at < limit; at++ {
		if rec, ok := r.intactAt(src[at:]); ok {
			last, long := trail(src[at:], rec)
			if long {
				return anchor{r.in.offset + int64(at), rec.position}
			}
			at += last
		}
	}
	return anchor{r.in.offset + int64(limit), unknown}
}

// resync returns how much of src, which starts with damage, to skip.
func (r *Rescuer) resync(src []byte) int {
	damaged, parsed := parseRecord(src)
	parsed = parsed && r.place.admits(damaged)
	if parsed && damaged.size < len(src) {
		// Most damage lies in a payload, and the header still leads past it.
		if next, ok := parseRecord(src[damaged.size:]); ok && r.place.after(damaged).admits(next) {
			if r.damagedAt == r.in.offset {
				r.vouchedEnd = r.in.offset + int64(damaged.size)
			}
			return damaged.size
		}
	}
	if r.anchor.offset <= r.in.offset {
		r.anchor = r.findAnchor(src)
	}
	gap, plainGap := int(r.anchor.offset-r.in.offset), r.anchor.position-r.place.position
	sameChain := r.anchor.position != unknown && 2*plainGap >= int64(gap)
	h := damaged.header
	mayHoldFiles := h.Stored == h.Plain || h.Kind == block.Long
	if parsed && mayHoldFiles && damaged.size > len(src) && plainGap != int64(h.Plain) {
		if f, ok := parseFooter(src[max(len(src)-footerSize, 0):]); !ok || f.stored <= r.in.offset {
			return len(src) // the input is cut in that block, and the rest is its payload
		}
	}
	if sameChain && r.isOneBlock(src[:gap], plainGap) {
		return gap // whatever seems to lie in it
	}
	for at := 1; at < gap; at++ {
		rec, ok := r.intactAt(src[at:])
		if ok && (!sameChain || rec.kind == blockRecord && rec.position > r.place.position &&
			rec.position+int64(rec.header.Plain) <= r.anchor.position) {
			return at
		}
	}
	return gap
}

// isOneBlock reports that the damaged bytes are a raw or a long block of that plain size, with
// a header that cannot be read.
func (r *Rescuer) isOneBlock(damaged []byte, plain int64) bool {
	if plain > block.MaxLongSize {
		return false
	}
	for size := range min(MaxBlockHeader+1, len(damaged)) {
		payload := damaged[size:]
		h := BlockHeader{Plain: int(plain), Stored: len(payload), Position: r.place.position}
		isRaw := h.Stored == h.Plain && h.Plain <= block.MaxSize
		if len(h.Append(nil)) == size && (isRaw || block.HoldsParts(payload, h.Plain)) {
			return true
		}
	}
	return false
}
