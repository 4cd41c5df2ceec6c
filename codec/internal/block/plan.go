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
	// matches takes the place of a scale and a layout. Without a mask, they may reach into the blocks before.
	matches bool
}

// kind returns the kind of the plan's payload.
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

// searches is a set of ways to look for a plan.
type searches uint8

const (
	layoutSearch searches = 1 << iota // the quick one
	scaleSearch
	maskSearch
	thoroughSearch // for a layout, with larger samples and with rows
	matchSearch
	keptMatchSearch // among the elements that a mask keeps
	// copySearch sends the scout through the block, and starts the match search if that sees long copies.
	copySearch

	searchCount = iota
)

func (s searches) has(other searches) bool { return s&other != 0 }

// needs returns the searches that it takes to find the plan.
func (p plan) needs() (s searches) {
	switch {
	case p.matches && p.mask.Exists():
		return keptMatchSearch | maskSearch
	case p.matches:
		return matchSearch
	case p.scale.Exists():
		s = scaleSearch
	}
	if p.mask.Exists() {
		s |= maskSearch
	}
	if p != (plan{}) {
		s |= layoutSearch
	}
	return s
}

// A candidate is a plan that suits the block, and the size that it is expected to give.
type candidate struct {
	plan
	bytes int
}

// An outcome is what a plan has made of a block.
type outcome struct {
	plan
	size int // of the payload, or 0 if no plan has been coded
	// kept is how many bytes the mask has left, and sizes are what those took: plane by plane, and last all else.
	kept  int
	sizes [planes.MaxWidth + 1]int32
}

// yardstick returns the size against which a difference counts: the block's, or less if the block shrinks to little.
func yardstick(plainSize, payloadSize int) int { return min(plainSize, 8*payloadSize+plainSize/32) }
