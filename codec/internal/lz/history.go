package lz

import (
	"math/bits"
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// For each place, two hashes give earlier ones that begin alike: the last that agrees in four
// bytes, for a short match nearby, and the last few that agree in seven or eight. They are noted for a
// whole part before it is parsed. In that loop the processor waits for many cache misses at
// once, which it cannot do while it follows a chain.
const (
	shortKey, longKey = 4, 8
	hashPrime         = 0x9E3779B97F4A7C15
	// depth is how many places with one long hash are tried.
	depth         = 8
	shortHeadBits = 15
	// maxBuckets have room for every second place of the window.
	maxBuckets = 1 << 18
	// niceLength is long enough to take a match without looking for a better one.
	// That bounds the time on data that repeats itself all over.
	niceLength = 128

	placeMask, partMask = kernel.WindowSize - 1, kernel.PartSize - 1
)

// A bucket holds the last places with one hash, the latest first. Each has a tag in its high bits.
type bucket [depth]uint32

// tagOf returns more bits of the hash, which spare a look at most places that do not agree.
func tagOf(hash uint64) uint32 { return uint32(hash>>14) &^ placeMask }

// A history knows where to look for the matches of the last part.
type history struct {
	window     *kernel.Window
	noted      int    // places
	multiplier uint64 // for the long hash

	// By place in the part.
	short [kernel.PartSize]uint16 // the distance, or 0
	long  []bucket                // as it was at that place

	// By hash. shortHeads holds the low bits of places. One that is too far back passes for a
	// nearer one, and fails the comparison as any collision does.
	shortHeads [1 << shortHeadBits]uint16
	buckets    []bucket
}

// extend notes the places up to the end of w, which will grow to size bytes. The long hash is of so many bytes.
func (h *history) extend(w *kernel.Window, size, hashed int) {
	if h.noted == 0 {
		h.reset(w, size)
		h.multiplier = hashPrime << (64 - 8*hashed)
	}
	buckets := h.buckets
	long := h.long
	end := w.End
	shift := (64 - bits.TrailingZeros(uint(len(buckets)))) & 63
	for at := h.noted; at < end; at++ {
		key := w.Load(at)
		head := &h.shortHeads[key<<(64-8*shortKey)*hashPrime>>(64-shortHeadBits)]
		h.short[at&partMask], *head = uint16(at)-*head, uint16(at)
		b, before := &buckets[key*h.multiplier>>shift], &long[at&partMask]
		*before = *b
		*(*[depth - 1]uint32)(b[1:]) = [depth - 1]uint32(before[:depth-1])
		b[0] = tagOf(key*h.multiplier) | uint32(at)
	}
	h.noted = end
}

// reset takes and clears no more memory than size needs.
func (h *history) reset(w *kernel.Window, size int) {
	places := 1 << bits.Len(uint(max(size, 4<<10)-1))
	if len(h.long) < min(places, kernel.PartSize) {
		h.long = make([]bucket, min(places, kernel.PartSize))
	}
	count := min(places/len(bucket{}), maxBuckets)
	h.window, h.buckets = w, slices.Grow(h.buckets[:0], count)[:count]
	clear(h.buckets)
	clear(h.shortHeads[:])
}

// A candidate is a match without its literals.
type candidate struct{ length, offset int }

// find appends matches at a place that are longer than length. Each is longer than the one
// before.
func (h *history) find(found []candidate, at, length int) []candidate {
	w := h.window
	if earlier := at - int(h.short[at&partMask]); earlier < at && length < longKey-1 && h.agree(at, earlier, length) {
		if n := w.MatchLength(at, earlier, w.End); n > length {
			length, found = n, append(found, candidate{n, at - earlier})
		}
	}
	tag := tagOf(w.Load(at) * h.multiplier)
	for _, entry := range &h.long[at&partMask] {
		earlier := entry ^ tag // which is far too high if the tags differ
		if earlier >= uint32(at) || length >= niceLength || !h.agree(at, int(earlier), length) {
			continue
		}
		if n := w.MatchLength(at, int(earlier), w.End); n > length {
			length, found = n, append(found, candidate{n, at - int(earlier)})
		}
	}
	return found
}

// agree compares the four bytes that would end a match of more than length.
func (h *history) agree(at, earlier, length int) bool {
	return uint32(h.window.Load(at+length-3)^h.window.Load(earlier+length-3)) == 0
}
