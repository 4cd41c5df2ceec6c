package kernel

// The look-ahead parse has two tables. The window's own has the places of seven or eight bytes, which lead to long
// matches anywhere in it. A small one has those of fewer bytes, which are worth a match only nearby.

const (
	// A match that is shorter than goodLength is compared with the one at the next place.
	goodLength = 32
	// shortShift leaves enough bits of a hash for the largest short table.
	shortShift = 64 - shortTableBits
)

// FindMatchesAhead is FindMatches for a window that was reset for it. At each place it tries the last offset, the
// long table and the short one, which hash so many bytes. Right after a match it tries the second offset first.
func (k *Set) FindMatchesAhead(w *Window, longHashed, shortHashed int) {
	require(w.shortBits > 0)
	w.startParse(shortHashed, longHashed)
	k.findMatchesAhead(w, hashMultiplier(longHashed), 64-w.tableBits, hashMultiplier(shortHashed), 1<<w.shortBits-1)
}

// aheadTables is a window, and how bytes are hashed for its two tables.
type aheadTables struct {
	*Window
	multiplier, shortMultiplier, shortMask uint64
	shift                                  int
}

func (t *aheadTables) slot(at int) uint64 {
	return t.Load(at) * t.multiplier >> (t.shift & 63) % tableSize
}

// swapLong notes a place in the long table. It returns the one before, if that starts alike.
func (t *aheadTables) swapLong(at int) (earlier int, ok bool) {
	entry, tag := &t.table[t.slot(at)], tagOf(t.Load(at)*t.multiplier)
	before := *entry ^ tag // a place in the window only if the tags agree
	*entry = tag | uint32(at)
	return int(before), before < WindowSize && t.startsAlike(at, int(before))
}

// swapShort notes a place in the short table, and returns the distance to the one before. The table has only the
// low bits of places. One that is too far back passes for a nearer one, and fails the comparison as any collision does.
func (t *aheadTables) swapShort(at int) (distance int) {
	entry := &t.shortTable[t.Load(at)*t.shortMultiplier>>shortShift&t.shortMask%shortTableSize]
	before := *entry
	*entry = uint16(at)
	return int(uint16(at) - before)
}

func (w *Window) startsAlike(at, earlier int) bool {
	return uint32(w.Load(at)) == uint32(w.Load(earlier))
}

// search returns the start, the offset and the end of the first match from a place on, or an end of 0.
func (t *aheadTables) search(at, anchor, last int) (start, offset, end int) {
	for ; at < t.End-8; at += 1 + skipAfter(at-anchor, t.slot(at)) {
		earlier, isLong := t.swapLong(at)
		distance := t.swapShort(at)
		switch {
		case t.startsAlike(at+1, at+1-last):
			return at + 1, last, t.matchEnd(at+1, last)
		case isLong:
			return t.lookAhead(at, at-earlier)
		case distance > 0 && t.startsAlike(at, at-distance):
			return t.lookAhead(at, distance)
		}
	}
	return 0, 0, 0
}

// lookAhead returns the match at a place, or a better one at the next.
func (t *aheadTables) lookAhead(at, offset int) (start, bestOffset, end int) {
	end = t.matchEnd(at, offset)
	if end-at >= goodLength {
		return at, offset, end
	}
	if earlier, ok := t.swapLong(at + 1); ok {
		if laterEnd := t.matchEnd(at+1, at+1-earlier); laterEnd > end+1 {
			return at + 1, at + 1 - earlier, laterEnd
		}
	}
	return at, offset, end
}

func findMatchesAheadGo(w *Window, multiplier uint64, shift int, shortMultiplier, shortMask uint64) {
	t := aheadTables{Window: w, multiplier: multiplier, shift: shift, shortMultiplier: shortMultiplier, shortMask: shortMask}
	matches := w.matches[:0]
	anchor := w.Start
	last, second := firstLast, firstSecond
	for at := max(anchor, firstSecond); at < w.End-8; at = anchor {
		var offset, end int
		if w.startsAlike(at, at-second) {
			offset, end = second, w.matchEnd(at, second)
		} else if at, offset, end = t.search(at, anchor, last); end == 0 {
			break
		}
		w.note(at+2, multiplier, shift)
		w.note(end-2, multiplier, shift)
		t.swapShort(at + 2)
		t.swapShort(end - 1)
		at = w.matchStart(at, offset, anchor)
		matches = append(matches, Match{uint32(at - anchor), uint32(end - at), uint32(offset)})
		if offset != last {
			last, second = offset, last
		}
		anchor = end
	}
	w.Fill(matches)
	w.matches = matches
}
