package scaled

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/planes"
)

// An innerLayout is how the integers of the last block were coded.
type innerLayout struct {
	planes.Layout
	width, size int // of an integer, and of all of them
	// hasChanged says that their sizes had moved, so that the layout may no longer be the best.
	hasChanged bool
	// hasCodes says that package planes still has the codes of those integers, and not of misfits.
	hasCodes bool
}

const (
	// minPlanar is the fewest integers that are worth a sequence for each of their bytes.
	minPlanar = 80
	// The search for a layout runs again after the planes' sizes have moved by one changeShare-th of the integers'.
	changeShare = 16
)

// appendIntegers appends the inner payload for e.stored.
func (e *Encoder) appendIntegers(dst []byte, width, columns int, effort *Effort) []byte {
	last := &e.last
	if len(e.stored) < minPlanar*width || len(e.stored) < effort.Search.MinBlock {
		*last = innerLayout{}
		return e.sequences.Encode(append(dst, sequenceKind), e.stored, &effort.Sequence)
	}
	if len(effort.Trials) > 0 {
		*last = innerLayout{}
		return e.appendSmallest(dst, width, columns, effort)
	}
	if last.width != width || last.size != len(e.stored) || last.hasChanged {
		*last = innerLayout{Layout: e.findLayout(width, columns, &effort.Search), width: width, size: len(e.stored)}
	}
	if last.Layout == planes.Plain(1) {
		last.hasChanged = true
		return e.sequences.Encode(append(dst, sequenceKind), e.stored, &effort.Sequence)
	}
	dst = append(dst, kindOf(last.Layout))
	if !last.hasCodes {
		last.hasCodes = true
		return e.planes.Encode(dst, e.stored, last.Layout, &effort.Sequence)
	}
	dst, change := e.planes.EncodeNext(dst, e.stored, last.Layout, &effort.Sequence)
	last.hasChanged = change > len(e.stored)/changeShare
	return dst
}

// appendSmallest codes the integers with the layout that each trial finds, and keeps the smallest result.
func (e *Encoder) appendSmallest(dst []byte, width, columns int, effort *Effort) []byte {
	start := len(dst)
	tried := make([]planes.Layout, 0, 4)
	for i := range effort.Trials {
		layout := e.findLayout(width, columns, &effort.Trials[i])
		if slices.Contains(tried, layout) {
			continue
		}
		tried = append(tried, layout)
		end := len(dst)
		if layout == planes.Plain(1) {
			dst = e.sequences.Encode(append(dst, sequenceKind), e.stored, &effort.Sequence)
		} else {
			dst = e.planes.Encode(append(dst, kindOf(layout)), e.stored, layout, &effort.Sequence)
		}
		if end == start || len(dst)-end < end-start {
			dst = slices.Delete(dst, start, end)
		} else {
			dst = dst[:end]
		}
	}
	return dst
}

func kindOf(l planes.Layout) byte {
	if l.Form() == planes.General {
		return predictedKind
	}
	return planesKind
}

// findLayout knows the size of an integer, so it has only to choose how many make a record, and their prediction.
func (e *Encoder) findLayout(width, columns int, search *planes.Effort) planes.Layout {
	best := planes.Guess{Layout: planes.Plain(width)}
	best.Bytes = e.planes.Judge(e.stored, search, best.Layout)
	hints := e.planes.Hints(e.stored, search)
	records := [...]int{width, columns * width, hints[0], hints[1]}
	var narrow planes.Guess // with one integer to a record, and one delta
	for i, record := range records {
		fits := record > 0 && record%width == 0 && record <= planes.MaxWidth && minPlanar*record <= len(e.stored)
		for deltas := 1; deltas <= 2 && fits && !slices.Contains(records[:i], record); deltas++ {
			l := planes.Layout{Head: deltas * record}
			l.Prediction = kernel.Prediction{Element: kernel.Element{Size: width}, Width: record, Deltas: deltas}
			guess := planes.Guess{Layout: l, Bytes: e.planes.Judge(e.stored, search, l)}
			if guess.Bytes < best.Bytes {
				best = guess
			}
			if narrow.Width == 0 {
				narrow = guess
			}
		}
	}
	// A wide record may be only a period, such as the hours of a day, which a row serves better.
	for _, guess := range slices.Compact([]planes.Guess{narrow, best}) {
		if withRows, found := e.planes.WithRows(e.stored, search, guess); found && withRows.Bytes < best.Bytes {
			best = withRows
		}
	}
	return best.Layout
}

// appendMisfits appends their inner payload, if there are any. Most are copies of one or two values, of which planes leave little.
func (e *Encoder) appendMisfits(dst []byte, size int, effort *Effort) []byte {
	switch {
	case len(e.misfits) == 0:
		return dst
	case len(e.misfits) < 4*size:
		return e.sequences.Encode(append(dst, sequenceKind), e.misfits, &effort.Sequence)
	}
	e.last.hasCodes = false
	return e.planes.Encode(append(dst, planesKind), e.misfits, planes.Plain(size), &effort.Sequence)
}
