package rescue

import (
	"math"
	"sort"

	"github.com/hzip/hzip/codec/internal/frame"
)

// A guide tells a Rescuer what a reader with random access would find. Unlike a header, an index
// cannot be mistaken for a nested file's, because the footers lead to it from the end of the stream.
// So every block that such a reader can read is rescued, at the same plain offset.
type guide struct {
	directory   *frame.Directory // nil if the stream has none
	isConsulted bool
	frame.Listing
}

// noListing is the listing of bytes about which nothing is known.
var noListing = frame.Listing{End: math.MaxInt64, PlainEnd: math.MaxInt64}

// consult is called at each fault. Before the first, the guide has no say, so that
// a false index cannot cost what a reader from the front would get.
func (g *guide) consult(offset int64) {
	if !g.isConsulted {
		g.isConsulted = true
		g.load(offset)
	}
}

// moveTo tells the guide the Rescuer's offset, which never decreases.
func (g *guide) moveTo(offset int64) {
	if offset >= g.End {
		g.load(offset)
	}
}

func (g *guide) load(offset int64) {
	var isKnown bool
	if g.directory != nil {
		g.Listing, isKnown = g.directory.ListingAt(offset)
	}
	if !isKnown {
		g.Listing = noListing
	}
}

// toNextStop returns the distance to the next listed block or the footer, which no skip may pass.
func (g *guide) toNextStop(offset int64) int64 {
	next := sort.Search(len(g.Blocks), func(i int) bool { return g.Blocks[i].Offset > offset })
	if next < len(g.Blocks) {
		return g.Blocks[next].Offset - offset
	}
	return max(g.End-frame.FooterSize-offset, 1)
}

// locate returns the plain offset of an item, or unknown.
func (g *guide) locate(candidate item, offset int64) int64 {
	if candidate.kind == footerItem && offset+int64(candidate.size) == g.End {
		return g.PlainEnd
	}
	i := sort.Search(len(g.Blocks), func(i int) bool { return g.Blocks[i].Position >= candidate.position })
	if candidate.kind != blockItem || i == len(g.Blocks) || !g.Blocks[i].Describes(candidate.header, candidate.size) {
		return unknown
	}
	// Dropped and added bytes may have moved the block. A nested file's never overlaps the block that it resembles.
	if shift := offset - g.Blocks[i].Offset; max(shift, -shift) >= int64(candidate.size) {
		return unknown
	}
	return g.Blocks[i].Start
}

// rulesOut reports an item that cannot be one of the listed span.
func (g *guide) rulesOut(candidate item, offset int64) bool {
	isAmongBlocks := len(g.Blocks) > 0 && offset >= g.Blocks[0].Offset
	return isAmongBlocks && g.locate(candidate, offset) == unknown
}
