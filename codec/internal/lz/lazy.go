package lz

import "github.com/hzip/hzip/codec/internal/kernel"

// shortMatch is the length below which a match is compared with the price of its
// bytes as literals, and with the matches of the next place.
const shortMatch = 10

// In noise, one more place is skipped for each 1<<skipShift literals in a row, up to maxSkip.
const skipShift, maxSkip = 8, 8

// An offer is a match, and what it saves over literals.
type offer struct {
	candidate
	saves price
}

// parseLazily takes the best match at a place, unless the next place has a better one.
func (e *Encoder) parseLazily(depth int) []match {
	e.matches = e.matches[:0]
	// The bytes that a match leaves need not be literals: another match may take them.
	perByte := e.literalPrice() * 2 / 3
	anchor := e.window.Start
	limit := e.window.End - kernel.MinFound
	r := firstRecent
	for at := anchor; at < limit; {
		best := e.bestOffer(at, at-anchor, r, shortKey-1, depth, perByte)
		if best.length == 0 {
			at += 1 + min((at-anchor)>>skipShift, maxSkip)
			continue
		}
		for best.length < shortMatch && at+1 < limit {
			next := e.bestOffer(at+1, at+1-anchor, r, max(best.length-1, shortKey-1), depth, perByte)
			if next.length == 0 || next.saves <= best.saves+3*bit/2 {
				break
			}
			best, at = next, at+1
		}
		for at > anchor && at > best.offset && byte(e.window.Load(at-1)) == byte(e.window.Load(at-1-best.offset)) {
			at, best.length = at-1, best.length+1
		}
		e.matches = append(e.matches, match{Literals: uint32(at - anchor), Length: uint32(best.length), Offset: uint32(best.offset)})
		_, r = r.use(uint32(best.offset))
		at += best.length
		anchor = at
	}
	return e.matches
}

// literalPrice is the mean over the literals of the parse before.
func (e *Encoder) literalPrice() price {
	literals, sum := e.streams[literalStream], 0
	for _, b := range literals {
		sum += int(e.prices[literalStream][b])
	}
	return price(sum / max(len(literals), 1))
}

// bestOffer tries the recent offsets, and the history for more than length bytes.
func (e *Encoder) bestOffer(at, literals int, r recent, length, depth int, perByte price) (best offer) {
	var room [8]candidate
	found, here := room[:0], e.window.Load(at)
	for _, offset := range r {
		if earlier := at - int(offset); earlier >= 0 && (here^e.window.Load(earlier))<<40 == 0 {
			n := e.window.MatchLength(at, earlier, e.window.End)
			found, length = append(found, candidate{n, int(offset)}), max(length, n)
		}
	}
	if length < niceLength {
		found = e.history.find(found, at, length, depth)
	}
	for _, c := range found {
		cost := e.prices.start(uint32(literals), uint32(c.offset), r) + e.prices.length(c.length)
		if c.length < shortMatch && cost >= e.asLiterals(at, c.length) {
			continue
		}
		if saves := price(c.length)*perByte - cost; best.length == 0 || saves > best.saves {
			best = offer{c, saves}
		}
	}
	return best
}

func (e *Encoder) asLiterals(at, n int) (cost price) {
	for _, b := range e.window.Bytes[kernel.WindowMargin+at:][:n] {
		cost += e.prices[literalStream][b]
	}
	return cost
}
