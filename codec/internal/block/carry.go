package block

import (
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// Levels 1 to 5 and 7 choose from a sample, and code most blocks only once: as the block before
// in the same batch was coded, which spares the search.

// carried is what the earlier blocks of a batch have found.
type carried struct {
	layout  planes.Layout // for the next block; its width is 0 if there are no records
	failed  failedHints
	code    sequence.Memory
	refined refinement
	scale   scaleRecord
	// scaleFailures counts the searches for scaled numbers that have found none.
	scaleFailures int
	matches       matchRecord
}

// failedHints have been followed so many times in a row, and have led to no layout that wins.
type failedHints struct {
	hints planes.Hints
	times int
	// lostTo is the size of the matches that beat their layout the last time, or 0 if it was not matches.
	lostTo int
}

func (f *failedHints) add(hints planes.Hints) {
	if hints != f.hints {
		*f = failedHints{hints: hints}
	}
	f.times++
	f.lostTo = 0
}

// A refinement describes the block that was last searched thoroughly.
type refinement struct {
	width, size int // of its layout, and of its payload
	count       int // of such searches in the batch
}

// forgetCoding makes the next block choose its layout and its code afresh.
func (c *carried) forgetCoding() {
	c.layout = planes.Layout{}
	c.failed = failedHints{}
	c.scale = scaleRecord{}
	c.code.Forget()
}

// reset starts a batch.
func (c *carried) reset() {
	c.forgetCoding()
	c.refined = refinement{}
	c.scaleFailures = 0
	c.matches = matchRecord{}
}

const (
	// If the sizes of its planes move by one changeShare-th of a block in all, the data may be of
	// another kind, as where a tar goes from samples to weights.
	changeShare = 32
	// A block is then coded again if another layout promises to save one recodeShare-th of it.
	// Smaller differences are mostly the scatter of the samples.
	recodeShare = 48
	// The thorough search runs again once the size has moved by one refineShare-th of itself, as when
	// a note fades. It does so only until a batch has had maxRefinements.
	refineShare, maxRefinements = 6, 3
)

// chooseBySample codes the block as records if it has any, and else as plain bytes.
func (e *Encoder) chooseBySample() {
	if !e.codeRecords() {
		e.codeHuffman()
	}
}

// codeRecords reports whether the block has records.
func (e *Encoder) codeRecords() bool {
	if len(e.effort.searches) == 0 {
		return false
	}
	if e.keepScale() {
		return true
	}
	c := &e.carried
	hints := e.planes.Hints(e.src, e.quickSearch())
	// A block that is not full may be too short for the layout.
	if c.layout.Width > 0 && len(e.src) == MaxSize && hints.Fit(c.layout.Width) {
		e.keepLayout(hints)
	} else {
		e.findLayout(hints)
	}
	if c.layout.Width == 0 {
		return c.scale.isClear
	}
	c.layout = c.layout.After(len(e.src))
	return true
}

func (e *Encoder) quickSearch() *planes.Effort { return &e.effort.searches[0] }

func (e *Encoder) thoroughSearch() *planes.Effort { return &e.effort.searches[1] }

// findLayout searches, and codes the block in the layout that it finds, if any.
func (e *Encoder) findLayout(hints planes.Hints) {
	c := &e.carried
	hadRecords := c.layout.Width > 0
	c.layout = planes.Layout{}
	if e.mayFollow(hints) {
		guess, found := e.planes.ProbeAt(e.src, e.quickSearch(), hints)
		if e.findScaleBeside(hints, guess, found) {
			return
		}
		if found && (!e.best.isCoded || e.mayWin(e.withBestRefinement(guess))) {
			if !hadRecords {
				c.refined.width = 0 // these records are not the ones that were refined
			}
			e.adopt(guess)
			if e.best.hasMatches() { // as in sequencing reads, whose lines pass for the rows of an image
				e.noteFailure(hints, true)
			} else {
				c.failed = failedHints{}
			}
			return
		}
		e.noteFailure(hints, found)
	}
	// The quick search misses records whose values have become small, as where a note ends.
	if hadRecords && e.mayRefineAgain() {
		if guess, found := e.planes.Probe(e.src, e.thoroughSearch()); found && e.mayWin(guess) {
			e.refine(guess)
		}
	}
}

// mayFollow reports that hints are worth a search. A layout that has lost to matches may win once they save less.
func (e *Encoder) mayFollow(hints planes.Hints) bool {
	failed := &e.carried.failed
	if hints != failed.hints || failed.times < e.effort.hintTries {
		return true
	}
	return failed.lostTo > 0 && e.best.size > failed.lostTo+failed.lostTo/lossShare
}

func (e *Encoder) noteFailure(hints planes.Hints, hadLayout bool) {
	failed := &e.carried.failed
	failed.add(hints)
	if hadLayout && e.best.hasMatches() {
		failed.lostTo = e.best.size
	}
}

// keepLayout codes the block in the layout of the last one, and searches only if the result is unlike that one's.
func (e *Encoder) keepLayout(hints planes.Hints) {
	c := &e.carried
	payload, change := e.planes.EncodeNext(e.best.room(), e.src, c.layout, e.effort.forPlanes(c.layout))
	size := e.best.offer(kindOf(c.layout), payload)
	if e.mayRefineAgain() && distance(size, c.refined.size) > max(size/refineShare, len(e.src)/changeShare) {
		e.refine(planes.Guess{Layout: c.layout})
		return
	}
	if change <= len(e.src)/changeShare {
		return
	}
	guess, found := e.planes.ProbeAt(e.src, e.quickSearch(), hints)
	switch {
	case e.findScaleBeside(hints, guess, found):
		c.layout = planes.Layout{}
	case !found:
		c.forgetCoding()
	case guess.Layout != c.layout && guess.Bytes+len(e.src)/recodeShare < e.planes.Judge(e.src, e.quickSearch(), c.layout):
		e.adopt(guess)
	}
}

// adopt codes the block in a new layout. A level with a thorough search runs that first, for each new width.
func (e *Encoder) adopt(guess planes.Guess) {
	c := &e.carried
	if e.mayRefine() && (guess.Width != c.refined.width || len(e.src) < MaxSize) {
		c.layout = planes.Layout{}
		e.refine(guess)
		return
	}
	c.layout = guess.Layout
	e.codePlanes(c.layout)
}

// refine searches thoroughly, and codes the block unless the result is the layout that it has been coded in.
func (e *Encoder) refine(guess planes.Guess) {
	c := &e.carried
	layout := e.planes.Refine(e.src, e.thoroughSearch(), guess).Layout
	if layout != c.layout {
		c.layout = layout
		e.codePlanes(layout)
	}
	c.refined = refinement{width: layout.Width, size: e.best.size, count: c.refined.count + 1}
}

func distance(a, b int) int { return max(a-b, b-a) }

// minRefined is the smallest block that is searched thoroughly. That takes as long as coding it does.
const minRefined = 32 << 10

func (e *Encoder) mayRefine() bool { return len(e.effort.searches) > 1 && len(e.src) >= minRefined }

func (e *Encoder) mayRefineAgain() bool {
	return e.mayRefine() && e.carried.refined.count < maxRefinements
}

// withBestRefinement returns the estimate that rows could give at best.
func (e *Encoder) withBestRefinement(guess planes.Guess) planes.Guess {
	if guess.Deltas > 0 && e.mayRefine() {
		guess.Bytes -= guess.Bytes / rowSaving
	}
	return guess
}

// Rows save up to one rowSaving-th of a layout with deltas, as in photographs.
const rowSaving = 4
