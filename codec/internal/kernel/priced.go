package kernel

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hzip/hzip/codec/internal/lz/token"
)

// The priced parse is a shortest path through a part. Each literal, and each length of each match, is an edge with its price.

const (
	// Bit is the price of one bit.
	Bit = 16
	// NiceLength is long enough to take a match without looking for a better one.
	// That bounds the time on data that repeats itself all over.
	NiceLength = 128
	// Where the next place costs at most worthASearch more to reach, as inside a match, its matches
	// will do as well. Passing over such places halves the time on text.
	worthASearch = 2 * Bit
	// offerLanes is how many lengths of a match the assembly offers at once.
	offerLanes = 8
)

// Prices says what each part of a parse costs.
type Prices struct {
	Literal, Token [256]int32
	// Low, High and Top are for the bytes of a stored offset. Top[0] is for one that has no third byte.
	Low, High, Top [256]int32
	Length         [NiceLength + offerLanes]int32
}

// A step is the last edge on the cheapest known way to a place. Above its low byte is the last offset on that way.
// The low byte is the length of a match, or isLiteral plus the count of literals in a row, as far as a token holds it.
// A length of 0 marks the start of a way.
type step uint32

const isLiteral = NiceLength

func (s step) offset() uint32 { return uint32(s >> 8) }
func (s step) low() int       { return int(s & 0xFF) }
func (s step) literals() int  { return max(s.low()-isLiteral, 0) }

// size returns how many places a step covers.
func (s step) size() int {
	if s.low() >= isLiteral {
		return 1
	}
	return s.low()
}

// A Pricer holds the working memory of the priced parse.
type Pricer struct {
	Prices Prices
	history

	// By place in the part.
	costs [PartSize + 1 + offerLanes]int32
	steps [PartSize + 1 + offerLanes]step
	// seconds has the offset for the mode Second at the last places. No step is longer than the ring.
	seconds [256]uint32
	// found are the matches at one place, each longer than the one before. The last may be of NiceLength.
	found   [3 + depth + 1]step
	matches []Match
}

// Reset prepares p for a window that will grow to size bytes. Its long hash is of so many bytes.
func (p *Pricer) Reset(size, hashed int) { p.reset(size, hashed) }

// FindMatchesByPrice parses the last part of w, and must not be called twice for one part. The result is w.Streams.
func (k *Set) FindMatchesByPrice(p *Pricer, w *Window) {
	n := w.End - w.Start
	require(w.Start >= 0 && n >= 0 && n <= PartSize && p.noted <= w.Start)
	for i := range p.costs[:n+1] {
		p.costs[i] = math.MaxInt32
	}
	p.matches = p.matches[:0]
	// The first offsets must not reach before the window.
	at, anchor := min(max(token.FirstSecond-w.Start, 0), n), 0
	p.startWay(at, token.FirstLast, token.FirstSecond)
	for at < n {
		k.noteUpTo(&p.history, w, w.Start+at)
		var nice uint32
		if at, nice = k.offerMatches(p, w, at, p.noted-w.Start); nice == 0 {
			continue
		}
		anchor = p.traceBack(anchor, at)
		length := w.MatchLength(w.Start+at, w.Start+at-int(nice), w.End)
		p.matches = append(p.matches, Match{uint32(at - anchor), uint32(length), nice})
		second := secondAfter(nice, p.steps[at].offset(), p.seconds[byte(at)])
		at += length
		anchor = at
		p.startWay(at, nice, second)
	}
	p.traceBack(anchor, n)
	w.Fill(p.matches)
}

func (p *Pricer) startWay(at int, last, second uint32) {
	p.costs[at] = 0
	p.steps[at] = step(last << 8)
	p.seconds[byte(at)] = second
}

// secondAfter returns the offset for the mode Second after a match.
func secondAfter(offset, last, second uint32) uint32 {
	if offset == last {
		return second
	}
	return last
}

// traceBack appends the matches on the way to end. anchor is where the last one has ended, before and afterwards.
func (p *Pricer) traceBack(anchor, end int) int {
	first := len(p.matches)
	for at := end; p.steps[at].low() != 0; at -= p.steps[at].size() {
		if s := p.steps[at]; s.low() < isLiteral {
			p.matches = append(p.matches, Match{uint32(at - s.low()), uint32(s.low()), s.offset()}) // with its start, for now
		}
	}
	slices.Reverse(p.matches[first:])
	for i := first; i < len(p.matches); i++ {
		m := &p.matches[i]
		start := int(m.Literals)
		m.Literals = uint32(start - anchor)
		anchor = start + int(m.Length)
	}
	return anchor
}

// offerMatchesGo offers the edges from the places between at and end of the part.
// It stops early at a place with a match of NiceLength, and returns that one's offset.
func offerMatchesGo(p *Pricer, w *Window, at, end int) (stop int, nice uint32) {
	for ; at < end; at++ {
		here, cost := p.steps[at], p.costs[at]
		from := at - here.size()
		p.seconds[byte(at)] = secondAfter(here.offset(), p.steps[from].offset(), p.seconds[byte(from)])

		if total := cost + p.Prices.Literal[w.Bytes[WindowMargin+w.Start+at]]; total < p.costs[at+1] {
			p.costs[at+1] = total
			p.steps[at+1] = here&^0xFF | step(isLiteral+min(here.literals()+1, manyLiterals))
		}
		if p.costs[at+1] <= cost+worthASearch {
			continue
		}
		found := p.find(w, at)
		if len(found) > 0 && found[len(found)-1].low() == NiceLength {
			return at, found[len(found)-1].offset()
		}
		shorter := token.MinLength - 1
		for _, match := range found {
			p.offer(at, match, shorter)
			shorter = match.low()
		}
	}
	return at, 0
}

// find measures the candidates at a place: the two recent offsets, and then those of the history.
func (p *Pricer) find(w *Window, at int) []step {
	found, longest := p.found[:0], token.MinLength-1
	place := w.Start + at
	limit := min(place+NiceLength, w.End)
	here := w.Load(place)
	measure := func(offset uint32) {
		length := min(bits.TrailingZeros64(here^w.Load(place-int(offset)))/8, limit-place)
		if length == 8 {
			length = w.MatchLength(place, place-int(offset), limit)
		}
		if length > longest {
			found, longest = append(found, step(offset<<8)|step(length)), length
		}
	}
	measure(p.steps[at].offset())
	measure(p.seconds[byte(at)])
	longest = max(longest, MinFound-1)
	if distance := p.shortDistances[place%stretch]; distance > 0 {
		measure(uint32(distance))
	}
	for _, distance := range &p.longDistances[place%stretch] {
		if distance > 0 && distance < WindowSize {
			measure(distance)
		}
	}
	return found
}

// offer takes a match at each of its lengths above shorter, where that is cheaper.
func (p *Pricer) offer(at int, match step, shorter int) {
	prices, offset := &p.Prices, match.offset()
	cost, mode := p.costs[at], uint32(lastMode)
	switch offset {
	case p.steps[at].offset():
	case p.seconds[byte(at)]:
		mode = secondMode
	default:
		mode = min(offset>>16, token.Far)
		cost += prices.Low[byte(offset)] + prices.High[byte(offset>>8)] + prices.Top[byte(offset>>16)]
		shorter = max(shorter, MinFound-1)
	}
	cost += prices.Token[byte(uint32(p.steps[at].literals())<<modeBits|mode)]
	for length := shorter + 1; length <= match.low(); length++ {
		if total := cost + prices.Length[length]; total < p.costs[at+length] {
			p.costs[at+length] = total
			p.steps[at+length] = match&^0xFF | step(length)
		}
	}
}
