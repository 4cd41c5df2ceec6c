package kernel

import (
	"encoding/binary"
	"math/bits"
)

const (
	// PartSize is the most bytes that FindMatches parses at once, and WindowSize the most
	// in which it looks for them.
	PartSize, WindowSize = 128 << 10, 1 << windowBits
	windowBits           = 22
	// WindowMargin lies before and after those, so that wide loads need no check.
	WindowMargin = 64
	// MinFound is the length of the shortest match that it finds.
	MinFound = 4

	// For one part, the table is small: it is quickly cleared, and fits in the first cache.
	// For more, it must be large enough to remember the earlier ones. Twice this saves one
	// per cent, and costs more than that in time.
	smallTableBits, largeTableBits = 13, 15
	// The look-ahead parse has up to so many bits for its two tables, and fewer for a small input.
	longTableBits, shortTableBits = 17, 15
	tableSize, shortTableSize     = 1 << longTableBits, 1 << shortTableBits

	// An entry of the table is a place in the window and, in the bits above it, a tag: the bits of the hash
	// that follow those of the slot. A wrong tag rules a match out without a load from the window, which
	// may not fit in the second-level cache.
	placeMask = WindowSize - 1
	tagMask   = 1<<32 - WindowSize
	tagShift  = 32 - longTableBits

	hashPrime = 0xCF1BBCDCB7A56463
	// After denseLiterals literals in a row, places are skipped: up to one for each
	// 1<<skipShift literals, and at most maxSkip. The hash says how many. So the steps through
	// a second copy of some noise soon fall in with those through the first, and find it.
	denseLiterals = 32
	skipShift     = 4
	maxSkip       = 32
)

// A Window is a copy of one or more parts of the input, and the memory to search them.
type Window struct {
	Bytes [WindowMargin + WindowSize + WindowMargin]byte
	// Start and End are the places of the last part.
	Start, End int

	tableBits, shortBits int
	table                [tableSize]uint32 // the last place with each hash, and its tag
	shortTable           [shortTableSize]uint16
	scouted              scoutTrail
	// Streams is the last parse.
	Streams Streams
	matches []Match // for the Go loop
}

// Reset empties w for parts of so many bytes in all, and for FindMatches or else for FindMatchesAhead.
func (w *Window) Reset(size int, looksAhead bool) {
	w.Start = 0
	w.End = 0
	switch {
	case looksAhead:
		const leastBits = 8
		w.tableBits = min(max(bits.Len(uint(size))-1, leastBits), longTableBits)
		w.shortBits = min(w.tableBits, shortTableBits)
	case size > PartSize:
		w.tableBits, w.shortBits = largeTableBits, 0
	default:
		w.tableBits, w.shortBits = smallTableBits, 0
	}
	w.scouted.offset = 0
	clear(w.table[:1<<w.tableBits])
	clear(w.shortTable[:1<<w.shortBits])
}

// Append adds a part.
func (w *Window) Append(part []byte) {
	require(len(part) <= PartSize && w.End+len(part) <= WindowSize)
	w.Start, w.End = w.End, w.End+copy(w.Bytes[WindowMargin+w.End:], part)
	clear(w.Bytes[WindowMargin+w.End:][:WindowMargin])
	w.scouted.count = 0
}

// Load returns the eight bytes from a place on.
func (w *Window) Load(at int) uint64 {
	return binary.LittleEndian.Uint64(w.Bytes[WindowMargin+at&(WindowSize-1):][:8])
}

// MatchLength returns how many bytes before end agree, from a place and an earlier one on.
func (w *Window) MatchLength(at, earlier, end int) int {
	for n := 0; at+n < end; n += 8 {
		if differ := w.Load(at+n) ^ w.Load(earlier+n); differ != 0 {
			return min(n+bits.TrailingZeros64(differ)/8, end-at)
		}
	}
	return end - at
}

// FindMatches parses the last part of w greedily, and must not be called twice for one part.
// At each place it tries the offset before, and the last place that began with the same
// hashed bytes, 4 to 8. The result is w.Streams.
func (k *Set) FindMatches(w *Window, hashed int) {
	w.startParse(hashed, hashed)
	k.findMatches(w, hashMultiplier(hashed), 64-w.tableBits)
}

// startParse takes the bytes that a parse hashes: the fewest, and those for the window's own table.
func (w *Window) startParse(fewest, hashed int) {
	require(0 <= w.Start && w.Start <= w.End && w.End <= min(w.Start+PartSize, WindowSize))
	require(fewest >= MinFound && fewest <= hashed && hashed <= 8 && w.tableBits > 0)
	w.followScout(hashed)
	w.Streams.Sizes = StreamSizes{}
}

// hashMultiplier makes a hash of the first bytes of a word, by shifting the others out.
func hashMultiplier(hashed int) uint64 { return uint64(hashPrime) << (64 - 8*hashed) }

// tagOf returns the tag for a hash, in its position in an entry of the table.
func tagOf(hash uint64) uint32 { return uint32(hash>>tagShift) & tagMask }

// note makes a place the last one with its hash.
func (w *Window) note(at int, multiplier uint64, shift int) {
	hash := w.Load(at) * multiplier
	w.table[hash>>(shift&63)%tableSize] = tagOf(hash) | uint32(at)
}

// skipAfter returns how many places to pass over after so many literals, at one with that slot.
func skipAfter(literals int, slot uint64) int {
	if literals < denseLiterals {
		return 0
	}
	return min(literals>>skipShift, maxSkip) * int(byte(slot)) >> 8
}

// matchEnd returns where a match ends whose first MinFound bytes agree.
func (w *Window) matchEnd(at, offset int) int {
	return at + MinFound + w.MatchLength(at+MinFound, at+MinFound-offset, w.End)
}

// matchStart takes in the equal bytes before a match, down to anchor.
func (w *Window) matchStart(at, offset, anchor int) int {
	before := w.Bytes[WindowMargin-8:]
	for agree := 8; agree == 8; at -= agree {
		differ := binary.LittleEndian.Uint64(before[at:]) ^ binary.LittleEndian.Uint64(before[at-offset:])
		agree = min(bits.LeadingZeros64(differ)/8, at-anchor, at-offset)
	}
	return at
}

func findMatchesGo(w *Window, multiplier uint64, shift int) {
	start, n := w.Start, w.End
	matches := w.matches[:0]
	anchor, offset := start, firstLast
	for at := max(start, 1); at < n-8; {
		here := w.Load(at)
		hash := here * multiplier
		slot := hash >> (shift & 63) % tableSize
		earlier := w.table[slot] ^ tagOf(hash) // a place in the window only if the tags agree
		w.table[slot] = tagOf(hash) | uint32(at)
		switch {
		case uint32(here>>8) == uint32(w.Load(at+1-offset)):
			at++
		case earlier < WindowSize && uint32(here) == uint32(w.Load(int(earlier))):
			offset = at - int(earlier)
		default:
			at += 1 + skipAfter(at-anchor, slot)
			continue
		}
		end := w.matchEnd(at, offset)
		w.note(at+1, multiplier, shift)
		w.note(end-2, multiplier, shift)
		at = w.matchStart(at, offset, anchor)
		matches = append(matches, Match{uint32(at - anchor), uint32(end - at), uint32(offset)})
		at, anchor = end, end
	}
	w.Fill(matches)
	w.matches = matches
}
