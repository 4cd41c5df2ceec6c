package kernel

import (
	"math/bits"
	"slices"
)

// For each place, two hashes give earlier ones that begin alike: the last that agrees in four bytes, for a short
// match nearby, and the last few that agree in seven or eight. They are noted for a stretch of places before that is
// parsed. In that loop the processor waits for many cache misses at once, which it cannot do while it follows a chain.
const (
	// depth is how many places with one long hash are tried.
	depth = 8
	// maxBuckets have room for every fourth place of the window.
	maxBuckets = 1 << 17
	// stretch is how many places are noted at once. Their candidates stay in the cache until they are used.
	stretch = 1 << 10

	// shortMultiplier makes a hash of four bytes.
	shortMultiplier = hashPrime & (1<<32 - 1)
)

// A bucket holds the last places with one hash, the latest first. Each has a tag in its high bits.
type bucket [depth]uint32

// A history knows where to look for the matches of the last stretch of places.
type history struct {
	// By place, modulo stretch. The distance to a place with another tag is at least WindowSize.
	longDistances  [stretch]bucket
	shortDistances [stretch]uint16

	// shortHeads holds the low bits of places. One that is too far back passes for a
	// nearer one, and fails the comparison as any collision does.
	shortHeads [shortTableSize]uint16
	buckets    []bucket

	multiplier uint64 // for the long hash
	shift      int    // leaves the number of its bucket
	noted      int    // places
}

// reset takes and clears no more memory than a window of that size needs. The long hash is of so many bytes.
func (h *history) reset(size, hashed int) {
	const leastPlaces = 4 << 10
	count := min(1<<bits.Len(uint(max(size, leastPlaces)-1))/depth, maxBuckets)
	h.buckets = slices.Grow(h.buckets[:0], count)[:count]
	clear(h.buckets)
	clear(h.shortHeads[:])
	h.multiplier = hashMultiplier(hashed)
	h.shift = 64 - bits.TrailingZeros(uint(count))
	h.noted = 0
}

// noteUpTo notes stretches until a place of w is in the last one.
func (k *Set) noteUpTo(h *history, w *Window, place int) {
	require(place < w.End && w.End <= WindowSize && len(h.buckets) > 0 && len(h.buckets) == 1<<(64-h.shift))
	for h.noted <= place {
		end := min(h.noted+stretch, w.End)
		k.notePlaces(h, w, h.noted, end)
		h.noted = end
	}
}

func notePlacesGo(h *history, w *Window, start, end int) {
	for at := start; at < end; at++ {
		key := w.Load(at)
		head := &h.shortHeads[key*(shortMultiplier<<32)>>shortShift]
		h.shortDistances[at%stretch] = uint16(at) - *head
		*head = uint16(at)

		hash := key * h.multiplier
		entry := tagOf(hash) | uint32(at)
		b := &h.buckets[hash>>(h.shift&63)]
		h.longDistances[at%stretch] = bucket{entry - b[0], entry - b[1], entry - b[2], entry - b[3], entry - b[4], entry - b[5], entry - b[6], entry - b[7]}
		*b = bucket{entry, b[0], b[1], b[2], b[3], b[4], b[5], b[6]}
	}
}
