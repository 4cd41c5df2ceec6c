package block

import (
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// A source is the block in hand, and what masks, scales and parses make of it. Finding and coding
// both need those, so each is worked out once. The results depend on the bytes alone.
type source struct {
	kernels   *kernel.Set
	sequences *sequence.Encoder
	parse     lz.Parse

	// views[0] is the whole block. The others take turns for its masks.
	views    [4]view
	lastView int
	// lz has all blocks of the batch, and keptLZ what the mask parsedMask has left of this one.
	lz, keptLZ *lz.Encoder
	parsedMask masked.Mask
}

// A view is what one mask, or none, makes of the block.
type view struct {
	mask     masked.Mask
	kept     []byte
	elements masked.Parts
	// bitmapMask leaves out the bytes of the elements' bitmap that say nothing new, if there are enough of them.
	bitmapMask masked.Mask
	bitmap     masked.Parts

	scale       scaled.Scale // the last one that was applied to the kept bytes
	numbers     scaled.Parts
	scaleServes bool

	hints    planes.Hints
	hasHints bool
	isParsed bool
}

// take starts a block.
func (s *source) take(block []byte) {
	for i := range s.views {
		s.views[i].reset(masked.Mask{})
	}
	s.views[0].kept = block
	s.lastView = 0
}

func (v *view) reset(m masked.Mask) {
	v.mask = m
	v.scale.Size = 0
	v.hasHints = false
	v.isParsed = false
}

func (s *source) block() []byte { return s.views[0].kept }

// under returns the view for a mask. It is valid until three other masks have been asked for.
func (s *source) under(m masked.Mask) *view {
	for i := range s.views {
		if s.views[i].mask == m {
			return &s.views[i]
		}
	}
	s.lastView = s.lastView%(len(s.views)-1) + 1
	v := &s.views[s.lastView]
	v.reset(m)
	v.elements.Split(s.kernels, s.block(), m)
	v.kept = v.elements.Kept
	v.bitmapMask = v.bitmap.SplitBitmap(s.kernels, v.elements.Bitmap)
	return v
}

// scaledBy returns what a plan's mask and scale make of the block, or false if the scale is of no use.
func (s *source) scaledBy(p *plan) (*scaled.Parts, bool) {
	v := s.under(p.mask)
	if p.scale != v.scale {
		v.scale = p.scale
		v.scaleServes = v.numbers.Split(s.kernels, v.kept, &p.scale)
	}
	return &v.numbers, v.scaleServes
}

// parsed returns the encoder that has looked for matches in the elements that a mask keeps. There must be some.
func (s *source) parsed(m masked.Mask) *lz.Encoder {
	v, encoder := s.under(m), s.lz
	if m.Exists() {
		encoder = s.keptLZ
		if !v.isParsed || m != s.parsedMask {
			v.isParsed, s.parsedMask = false, m
			encoder.Begin(len(v.kept), s.parse)
			encoder.Append(v.kept)
		}
	}
	if !v.isParsed {
		v.isParsed = true
		encoder.Parse(s.sequences.Estimate(v.kept))
	}
	return encoder
}

// misfitLayout is for copies of one or two values, as most misfits are. Planes leave little of those.
func misfitLayout(numbers *scaled.Parts, s *scaled.Scale) planes.Layout {
	if len(numbers.Misfits) < 4*s.Size {
		return planes.Layout{}
	}
	return planes.Plain(s.Size)
}
