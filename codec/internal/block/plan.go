package block

import (
	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
)

// A plan says how to code a block. Each step is optional, and works on the bytes that the one before
// it leaves. The zero plan is Huffman coding alone.
type plan struct {
	mask   masked.Mask   // leaves the kept elements
	scale  scaled.Scale  // leaves the integers
	layout planes.Layout // leaves the planes
	// matches takes the place of a scale and a layout, after a mask. Those of a whole block need no
	// plan, as they may reach into the blocks before it.
	matches bool
}

// kind returns that of the plan's payload.
func (p plan) kind() Kind {
	switch {
	case p.mask.Exists():
		return Masked
	case p.matches:
		return LZ
	case p.scale.Exists():
		return Scaled
	case !p.layout.Exists():
		return Huffman
	case p.layout.Form() == planes.General:
		return Predicted
	}
	return Planes
}
