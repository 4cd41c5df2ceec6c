package block

import (
	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
)

// Searching and coding both take the block in hand apart. The functions of this file do so once
// for as long as the mask and the scale stay the same. Their results depend on those and the block alone.

// maskParts are what the last mask has made of the block.
type maskParts struct {
	mask     masked.Mask
	elements masked.Parts
	// bitmapMask leaves out the bytes of the elements' bitmap that say nothing new, if there are enough of them.
	bitmapMask masked.Mask
	bitmap     masked.Parts
	// These are of the kept elements.
	hints       optionalHints
	leastParsed int // what their matches take at least, or 0 if keptLZ has not parsed them
}

// scaleParts are what the last scale has made of the block.
type scaleParts struct {
	steps   plan // the mask and the scale
	numbers scaled.Parts
	isOfUse bool
}

type optionalHints struct {
	planes.Hints
	areKnown bool
}

// forgetParts is for a new block.
func (e *Encoder) forgetParts() {
	e.maskParts.mask = masked.Mask{}
	e.scaleParts.steps = plan{}
}

func (e *Encoder) maskedBy(m masked.Mask) *maskParts {
	p := &e.maskParts
	if m != p.mask {
		p.mask = m
		p.hints = optionalHints{}
		p.leastParsed = 0
		p.elements.Split(e.kernels, e.src, m)
		p.bitmapMask = p.bitmap.SplitBitmap(e.kernels, p.elements.Bitmap)
	}
	return p
}

// keptBy returns what a mask leaves of the block, which is all of it if there is no mask.
func (e *Encoder) keptBy(m masked.Mask) []byte {
	if !m.Exists() {
		return e.src
	}
	return e.maskedBy(m).elements.Kept
}

// hintsUnder returns the widths that those bytes point to.
func (e *Encoder) hintsUnder(m masked.Mask) planes.Hints {
	hints, effort := &e.hints, e.quickSearch()
	if m.Exists() {
		hints, effort = &e.maskedBy(m).hints, &e.effort.kept
	}
	if !hints.areKnown {
		*hints = optionalHints{Hints: e.planes.Hints(e.keptBy(m), effort), areKnown: true}
		if m.Exists() { // what it leaves out shifts the fields of wide records
			hints.Hints = hints.OfNumbers().With(m.Size)
		}
	}
	return hints.Hints
}

// parseKept looks for matches in what a mask leaves, which is not nothing. It returns what they take at least.
func (e *Encoder) parseKept(m masked.Mask) (least int) {
	p := e.maskedBy(m)
	if p.leastParsed == 0 {
		kept := p.elements.Kept
		flat := e.sequences.Estimate(kept)
		e.keptLZ.Begin(len(kept), e.effort.lz.Parse)
		e.keptLZ.Append(kept)
		p.leastParsed = e.keptLZ.Parse(flat).LeastSize(flat)
	}
	return p.leastParsed
}

// scaledBy returns what a plan's mask and scale make of the block, or false if the scale is of no use.
func (e *Encoder) scaledBy(p plan) (*scaled.Parts, bool) {
	parts, steps := &e.scaleParts, plan{mask: p.mask, scale: p.scale}
	if steps != parts.steps {
		parts.steps = steps
		parts.isOfUse = parts.numbers.Split(e.kernels, e.keptBy(p.mask), &p.scale)
	}
	return &parts.numbers, parts.isOfUse
}
