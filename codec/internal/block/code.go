package block

import (
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// An outcome is what a plan has made of a block.
type outcome struct {
	plan
	// kept is how many bytes the mask has left, and sizes are what those took: plane by plane, and last all else.
	kept  int
	sizes [planes.MaxWidth + 1]int32
	size  int // of the payload, or 0 if no plan has been coded
}

// codes are the Huffman codes that each plane may keep from the last block.
type codes struct {
	layout  planes.Layout // without a head
	byPlane []sequence.Memory
}

// forget drops those of the layout, and prepares for another.
func (c *codes) forget(next planes.Layout) {
	c.layout = next
	width := max(next.Width, 1)
	if len(c.byPlane) < width {
		c.byPlane = make([]sequence.Memory, width)
	}
	for j := range width {
		c.byPlane[j].Forget()
	}
}

// code codes the block by a plan, and offers the payload.
func (e *Encoder) code(p plan) {
	result := outcome{plan: p, kept: len(e.keptBy(p.mask))}
	dst := e.best.room()
	if p.mask.Exists() {
		dst = e.appendMask(dst, p)
	}
	start := len(dst)
	switch {
	case p.scale.Exists():
		dst = e.appendScaled(dst, &result)
	case result.kept == 0:
	case p.matches:
		e.parseKept(p.mask)
		dst, _ = e.keptLZ.Encode(dst, &e.effort.lz)
	default:
		dst = e.appendPlanes(dst, e.keptBy(p.mask), &result, e.effort.forLayout(p.layout))
	}
	rest := int32(len(dst) - start)
	for _, size := range result.sizes[:max(p.layout.Width, 1)] {
		rest -= size
	}
	result.sizes[planes.MaxWidth] = rest
	result.size = e.best.offer(p.kind(), dst)
	if e.planned.size == 0 || result.size < e.planned.size {
		e.planned = result
	}
}

// appendMask appends all that comes before the payload for the kept elements.
func (e *Encoder) appendMask(dst []byte, p plan) []byte {
	parts := e.maskedBy(p.mask)
	elements, bitmap := &parts.elements, &parts.bitmap
	dst = append(dst, elements.Header...)
	if parts.bitmapMask.Exists() {
		dst = append(append(dst, byte(Masked)), bitmap.Header...)
		dst = e.appendInner(dst, bitmap.Bitmap, planes.Layout{}, &e.effort.bitmaps)
		dst = e.appendInner(dst, bitmap.Kept, planes.Layout{}, &e.effort.bitmaps)
	} else {
		dst = e.appendInner(dst, elements.Bitmap, planes.Layout{}, &e.effort.bitmaps)
	}
	if len(elements.Kept) == 0 {
		return dst
	}
	p.mask = masked.Mask{}
	return append(dst, byte(p.kind()))
}

func (e *Encoder) appendScaled(dst []byte, result *outcome) []byte {
	numbers, _ := e.scaledBy(result.plan) // the search has seen that they are of use
	effort := &e.effort.floats
	dst = append(dst, numbers.Header...)
	dst = e.sequences.Encode(dst, numbers.Corrections, effort)
	dst = append(dst, byte(plan{layout: result.layout}.kind()))
	dst = e.appendPlanes(dst, numbers.Integers, result, effort)
	return e.appendInner(dst, numbers.Misfits, misfitLayout(numbers, &result.scale), effort)
}

// misfitLayout is for copies of one or two values, as most misfits are. Planes leave little of those.
func misfitLayout(numbers *scaled.Parts, s *scaled.Scale) planes.Layout {
	if len(numbers.Misfits) < 4*s.Size {
		return planes.Layout{}
	}
	return planes.Plain(s.Size)
}

// appendInner appends an inner payload with codes of its own, unless src is empty.
func (e *Encoder) appendInner(dst, src []byte, l planes.Layout, effort *sequence.Effort) []byte {
	if len(src) == 0 {
		return dst
	}
	dst = append(dst, byte(plan{layout: l}.kind()))
	if l.Exists() {
		return e.planes.Encode(dst, src, l, effort)
	}
	return e.sequences.Encode(dst, src, effort)
}

// appendPlanes codes src in the layout of the result, and notes the sizes there. With no layout, src is the only plane.
func (e *Encoder) appendPlanes(dst, src []byte, result *outcome, effort *sequence.Effort) []byte {
	l, all := result.layout, [][]byte{src}
	if l.Exists() {
		dst = l.AppendHeader(dst, src)
		all = e.planes.Split(src, l)
	}
	if l.Head = 0; l != e.codes.layout {
		e.codes.forget(l)
	}
	for j, plane := range all {
		start := len(dst)
		dst = e.sequences.EncodeWith(dst, plane, effort, &e.codes.byPlane[j])
		result.sizes[j] = int32(len(dst) - start)
	}
	return dst
}

// codeMatches codes the last parse, offers the payload, and returns its size.
func (e *Encoder) codeMatches(effort *lz.Effort) int {
	room := e.best.room()
	appended, form := e.lz.Encode(room, effort)
	size := len(appended) - len(room)
	switch {
	case form == lz.Alone:
		e.best.offer(LZ, appended)
	case size+partHeaders <= len(e.src):
		e.best.offer(far, appended)
	}
	return size
}
