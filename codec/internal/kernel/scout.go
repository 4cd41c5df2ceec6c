package kernel

import "math/bits"

const (
	// A scout steps by minScoutStep and up to 127 more. The hash says how many, so the steps
	// through a second copy of some bytes soon fall in with those through the first.
	minScoutStep = 32
	// maxScouted is the most places of a part that Scout looks at.
	maxScouted = PartSize/minScoutStep + 1
	// In a copy with many small changes, as a frame of video is, the steps do not stay together, and
	// few places are found. So the first maxOffsets distances are each tried at offsetSamples places.
	maxOffsets, offsetSamples = 16, 64
)

// A scoutTrail is what Scout leaves for FindMatches, beginning with the entries of the table that it has replaced.
type scoutTrail struct {
	count   int
	slots   [maxScouted]uint32
	entries [maxScouted]uint32
	// offset is the best that any Scout has found, or 0. end is that of the last part that was only scouted.
	offset, end int
}

// Scout is a much quicker stand-in for FindMatches. It looks at one place in about 100 of the last part,
// and estimates how many bytes are copies. It notes those places, so that a later part can
// still find this one.
func (w *Window) Scout(hashed int) int {
	multiplier, shift := hashMultiplier(hashed), uint(64-w.tableBits)%64
	trail := &w.scouted
	var count, inLongCopies, atOneOffset, offsets int
	for at := max(w.Start, 1); at < w.End-16; count++ {
		here := w.Load(at)
		hash := here * multiplier
		slot := uint32(hash >> shift % tableSize)
		entry := w.table[slot]
		w.table[slot] = tagOf(hash) | uint32(at)
		trail.slots[count] = slot
		trail.entries[count] = entry
		earlier := int(entry & placeMask)
		step := minScoutStep + int(slot%128)
		if entry&tagMask == tagOf(hash) && here == w.Load(earlier) && !isPeriodic(here) {
			if w.Load(at+8) == w.Load(earlier+8) {
				inLongCopies += step
			}
			if offsets < maxOffsets {
				offsets++
				if copied := w.copiedFrom(at - earlier); copied > atOneOffset {
					atOneOffset = copied
					trail.offset = at - earlier
				}
			}
		}
		at += step
	}
	trail.count = count
	trail.end = w.End
	return max(inLongCopies, atOneOffset)
}

// isPeriodic reports eight bytes of silence or of one colour. Those repeat in any numeric data.
func isPeriodic(word uint64) bool {
	return word == bits.RotateLeft64(word, 32) || (word^word>>24)<<24 == 0
}

// copiedFrom estimates how many bytes of the last part agree with those that lie offset earlier.
func (w *Window) copiedFrom(offset int) (copied int) {
	step := (w.End-w.Start)/offsetSamples + 1
	for at := max(w.Start, offset); at < w.End; at += step {
		if here := w.Load(at); uint32(here) == uint32(w.Load(at-offset)) && !isPeriodic(here) {
			copied += step
		}
	}
	return copied
}

// followScout prepares the table for FindMatches. It takes the places of the last part out, as a match
// must start earlier than its copy. The scouted parts have left few places, so it adds some at the scout's offset.
func (w *Window) followScout(hashed int) {
	trail := &w.scouted
	for ; trail.count > 0; trail.count-- {
		w.table[trail.slots[trail.count-1]] = trail.entries[trail.count-1]
	}
	if trail.offset == 0 {
		return
	}
	for at := max(w.Start-trail.offset, 0); at < min(w.End-trail.offset, w.Start, trail.end); at += minScoutStep / 4 {
		w.note(at, hashMultiplier(hashed), 64-w.tableBits)
	}
}
