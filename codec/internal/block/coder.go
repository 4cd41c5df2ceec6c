package block

import (
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// A coder turns plans into payloads, and keeps the smallest. That lies in its final
// place, so that a block which is coded only once is never copied.
type coder struct {
	*source
	planes *planes.Encoder
	level  *level

	out   []byte // the batch's output, with the best payload from start on
	start int
	best  outcome
	kind  Kind   // of the best payload
	rival []byte // room for a second payload

	// codes are the Huffman codes that the planes of codedLayout may keep from the last block.
	codes       []sequence.Memory
	codedLayout planes.Layout // without a head
}

// begin starts a block, whose payload will be appended to dst.
func (c *coder) begin(dst []byte) {
	c.out, c.start = dst, len(dst)
	c.best.size = 0
}

// finish returns the output and the best payload. If none is smaller than the block, that is the block, and is not in the output.
func (c *coder) finish() (out, payload []byte, kind Kind) {
	out, c.out = c.out, nil
	if c.best.size == 0 || c.best.size >= len(c.block()) {
		return out[:c.start], c.block(), Raw
	}
	return out, out[c.start:], c.kind
}

// code codes the block by a plan, and returns the size of the payload.
func (c *coder) code(p plan) int {
	room := c.out
	if c.best.size > 0 {
		room = c.rival[:0]
	}
	result := outcome{plan: p, kept: len(c.under(p.mask).kept)}
	appended, kind := c.appendPayload(room, &result)
	result.size = len(appended) - len(room)
	if kind == far && result.size+partHeaders > len(c.block()) { // its long block could outgrow the plain bytes
		result.size = max(result.size, len(c.block()))
	}
	switch {
	case c.best.size == 0:
		c.out = appended
	case result.size < c.best.size:
		c.out, c.rival = append(c.out[:c.start], appended...), appended
	default:
		c.rival = appended
		return result.size
	}
	c.best, c.kind = result, kind
	return result.size
}

func (c *coder) appendPayload(dst []byte, result *outcome) ([]byte, Kind) {
	kind := result.kind()
	if result.mask.Exists() {
		dst = c.appendMask(dst, result.plan)
	}
	start := len(dst)
	switch {
	case result.scale.Exists():
		dst = c.appendScaled(dst, result)
	case result.kept == 0:
	case result.matches:
		var scope lz.Scope
		if dst, scope = c.parsed(result.mask).Encode(dst, &c.level.lz); scope == lz.Reaching {
			kind = far
		}
	default:
		dst = c.appendPlanes(dst, c.under(result.mask).kept, result, c.level.forLayout(result.layout))
	}
	rest := int32(len(dst) - start)
	for _, size := range result.sizes[:max(result.layout.Width, 1)] {
		rest -= size
	}
	result.sizes[planes.MaxWidth] = rest
	return dst, kind
}

// appendMask appends all that comes before the payload for the kept elements.
func (c *coder) appendMask(dst []byte, p plan) []byte {
	v := c.under(p.mask)
	dst = append(dst, v.elements.Header...)
	if v.bitmapMask.Exists() {
		dst = append(append(dst, byte(Masked)), v.bitmap.Header...)
		dst = c.appendInner(dst, v.bitmap.Bitmap, planes.Layout{}, &c.level.bitmaps)
		dst = c.appendInner(dst, v.bitmap.Kept, planes.Layout{}, &c.level.bitmaps)
	} else {
		dst = c.appendInner(dst, v.elements.Bitmap, planes.Layout{}, &c.level.bitmaps)
	}
	if len(v.kept) == 0 {
		return dst
	}
	p.mask = masked.Mask{}
	return append(dst, byte(p.kind()))
}

func (c *coder) appendScaled(dst []byte, result *outcome) []byte {
	numbers, _ := c.scaledBy(&result.plan) // the plan suits the block
	effort := &c.level.floats
	dst = append(dst, numbers.Header...)
	dst = c.sequences.Encode(dst, numbers.Corrections, effort)
	dst = append(dst, byte(plan{layout: result.layout}.kind()))
	dst = c.appendPlanes(dst, numbers.Integers, result, effort)
	return c.appendInner(dst, numbers.Misfits, misfitLayout(numbers, &result.scale), effort)
}

// appendInner appends an inner payload with codes of its own, unless src is empty.
func (c *coder) appendInner(dst, src []byte, l planes.Layout, effort *sequence.Effort) []byte {
	if len(src) == 0 {
		return dst
	}
	dst = append(dst, byte(plan{layout: l}.kind()))
	if l.Exists() {
		return c.planes.Encode(dst, src, l, effort)
	}
	return c.sequences.Encode(dst, src, effort)
}

// appendPlanes codes src in the layout of the result, and notes the sizes there. With no layout, src is the only plane.
func (c *coder) appendPlanes(dst, src []byte, result *outcome, effort *sequence.Effort) []byte {
	l, all := result.layout, [][]byte{src}
	if l.Exists() {
		dst = l.AppendHeader(dst, src)
		all = c.planes.Split(src, l)
	}
	l.Head = 0
	if l != c.codedLayout {
		c.forgetCodes(l)
	}
	for j, plane := range all {
		start := len(dst)
		dst = c.sequences.EncodeWith(dst, plane, effort, &c.codes[j])
		result.sizes[j] = int32(len(dst) - start)
	}
	return dst
}

// forgetCodes prepares for the planes of another layout.
func (c *coder) forgetCodes(next planes.Layout) {
	c.codedLayout = next
	width := max(next.Width, 1)
	if len(c.codes) < width {
		c.codes = make([]sequence.Memory, width)
	}
	for j := range width {
		c.codes[j].Forget()
	}
}
