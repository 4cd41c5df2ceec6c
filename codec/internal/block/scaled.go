package block

import (
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
)

// A scaleRecord describes the last block, if it was coded as scaled numbers.
type scaleRecord struct {
	scale scaled.Scale
	size  int // of its payload, or 0 if it was not
	// isClear says that no other way needs to be tried.
	isClear bool
}

const (
	// The estimate for scaled numbers is optimistic. It must save one worthShare-th of the one for planes.
	// A small block is alone in its batch, and must bear the whole cost of a false alarm.
	worthShare, smallWorthShare = 6, 3
	// The estimate for planes counts no whole bit for a symbol, so it is far too small for planes that
	// are nearly empty. It is taken to be at least one sparseShare-th of the block.
	sparseShare = 16
	// A scaled payload that saves one clearShare-th of the estimate for planes spares coding those.
	clearShare = 8
	// The search runs only until it has failed so often in a batch. A file's header may foil the first one.
	maxScaleFailures = 2
)

// recordOfNumbers returns the width of records that may hold numbers of 4 or 8 bytes, or 0.
func recordOfNumbers(hints planes.Hints, found planes.Layout) int {
	if found.Width > 0 && found.Width%4 == 0 {
		return found.Width
	}
	for _, hint := range hints {
		if hint > 0 && hint%4 == 0 {
			return hint
		}
	}
	return 0
}

// findScaleBeside follows a search for a layout. It looks for scaled numbers, and codes the block if they
// promise to beat that layout. It reports whether they do so clearly.
func (e *Encoder) findScaleBeside(hints planes.Hints, layout planes.Guess, hasLayout bool) bool {
	record := recordOfNumbers(hints, layout.Layout)
	if record == 0 || e.carried.scaleFailures >= maxScaleFailures && !e.effort.byTrial {
		return false
	}
	limit := layout.Bytes
	if !hasLayout {
		limit = e.sequences.Estimate(e.src)
	}
	worth := limit - limit/worthShare
	if len(e.src) < minRefined {
		worth = limit - limit/smallWorthShare
	}
	worth = max(worth, len(e.src)/sparseShare)
	guess, found := e.scaled.Find(e.src, record, min(worth, e.best.size), &e.effort.scaled)
	if !found {
		e.carried.scaleFailures++
		return false
	}
	e.scaled.Forget()
	size := e.codeScaled(&guess.Scale)
	e.carried.scale = scaleRecord{scale: guess.Scale, size: size, isClear: size <= limit-limit/clearShare}
	return e.carried.scale.isClear
}

// settleScale follows all coding of a block. It carries the scale to the next block only if that has won.
func (e *Encoder) settleScale() {
	c := &e.carried
	switch {
	case c.scale.size == 0:
	case e.best.isCoded && e.best.kind == Scaled:
		c.layout = planes.Layout{}
	default:
		c.scale = scaleRecord{}
		if !e.best.hasMatches() { // coding in vain costs far more than a search
			c.scaleFailures = maxScaleFailures
		}
	}
}

// keepScale codes the block as scaled numbers if the last one was. It reports false if the result is unlike
// that one's, so that other ways should be tried too.
func (e *Encoder) keepScale() bool {
	last := e.carried.scale
	e.carried.scale = scaleRecord{}
	if last.size == 0 {
		return false
	}
	guess, found := e.scaled.FindNext(e.src, &last.scale)
	if !found {
		return false
	}
	size := e.codeScaled(&guess.Scale)
	expected := int(int64(last.size) * int64(len(e.src)) / MaxSize)
	if size > expected+len(e.src)/changeShare {
		return false
	}
	e.carried.scale = scaleRecord{scale: guess.Scale, size: size, isClear: true}
	return true
}

func (e *Encoder) codeScaled(s *scaled.Scale) int {
	payload, ok := e.scaled.Encode(e.best.room(), e.src, s, &e.effort.scaled)
	if !ok {
		return len(e.src)
	}
	return e.best.offer(Scaled, payload)
}
