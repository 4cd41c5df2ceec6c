package lz

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hzip/hzip/codec/internal/lz/token"
)

// Where the next place costs at most worthASearch more to reach, as inside a match, its matches
// will do as well. Passing over such places halves the time on text.
const worthASearch = 2 * bit

// A step is the cheapest known way to reach a place.
type step struct {
	cost price
	// length is the length of the match that ends here or, if negative, the count of literals that do.
	length int32
	recent recent // whose first is that match's offset
}

func (s *step) literals() uint32 { return uint32(max(-s.length, 0)) }

// parseByPrice is an optimal parse: a shortest path through the part, in which each
// literal and each length of each match is an edge with its price in bits.
func (e *Encoder) parseByPrice() []match {
	start, n := e.window.Start, e.window.End-e.window.Start
	if len(e.path) <= n {
		e.path = make([]step, 1<<bits.Len(uint(n-1))+1) // growing in smaller steps would leave much garbage
	}
	path := e.path[:n+1]
	for i := range path {
		path[i].cost = math.MaxInt32
	}
	path[0] = step{recent: firstRecent}
	var found []candidate
	for at := 0; at < n; { // in the part
		place := start + at
		from, here := path[at], e.window.Load(place)
		if cost := from.cost + e.prices[literalStream][byte(here)]; cost < path[at+1].cost {
			path[at+1] = step{cost, min(from.length, 0) - 1, from.recent}
		}
		if path[at+1].cost <= from.cost+worthASearch {
			at++
			continue
		}
		longest := token.MinLength - 1
		for _, offset := range from.recent {
			if earlier := place - int(offset); earlier >= 0 && uint16(here^e.window.Load(earlier)) == 0 {
				c := candidate{e.window.MatchLength(place, earlier, e.window.End), int(offset)}
				e.offer(at, c, longest)
				longest = max(longest, c.length)
			}
		}
		if longest < niceLength {
			found = e.history.find(found[:0], place, max(longest, shortKey-1))
			for _, c := range found {
				e.offer(at, c, max(longest, shortKey-1))
				longest = c.length
			}
		}
		if longest >= niceLength {
			at += longest
		} else {
			at++
		}
	}
	return e.traceBack(n)
}

// offer takes a match at each of its lengths above shorter, where that is cheaper.
func (e *Encoder) offer(at int, c candidate, shorter int) {
	from := &e.path[at]
	cost := from.cost + e.prices.start(from.literals(), uint32(c.offset), from.recent)
	_, after := from.recent.use(uint32(c.offset))
	to := e.path[at : at+c.length+1]
	if c.length >= niceLength {
		shorter = max(shorter, c.length-1)
	}
	for length := shorter + 1; length < len(to); length++ {
		if total := cost + e.prices.length(length); total < to[length].cost {
			to[length] = step{total, int32(length), after}
		}
	}
}

func (e *Encoder) traceBack(n int) []match {
	e.matches = e.matches[:0]
	for at := n - int(e.path[n].literals()); at > 0; {
		s := &e.path[at]
		at -= int(s.length)
		literals := e.path[at].literals()
		e.matches = append(e.matches, match{Literals: literals, Length: uint32(s.length), Offset: s.recent[0]})
		at -= int(literals)
	}
	slices.Reverse(e.matches)
	return e.matches
}
