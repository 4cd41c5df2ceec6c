// Package search finds a byte string in a stream that arrives in pieces, which
// may be scanned in parallel. Overlapping matches count.
//
// It is the Knuth-Morris-Pratt automaton, which keeps the time linear, with a
// vector search to skip ahead whenever no match is under way.
package search

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// A Pattern is a prepared string. It is safe for concurrent use.
type Pattern struct {
	kernels *kernel.Set
	text    []byte
	// border[n] is the length of the longest proper prefix of text[:n] that is
	// also its suffix.
	border []int
}

// Compile prepares text, which is not empty.
func Compile(k *kernel.Set, text []byte) *Pattern {
	p := &Pattern{k, bytes.Clone(text), make([]int, len(text)+1)}
	for n := 2; n <= len(text); n++ {
		p.border[n] = p.advance(p.border[n-1], text[n-1])
	}
	return p
}

// advance returns how much of the pattern is matched after one more byte.
func (p *Pattern) advance(matched int, b byte) int {
	for matched == len(p.text) || matched > 0 && p.text[matched] != b {
		matched = p.border[matched]
	}
	if p.text[matched] == b {
		matched++
	}
	return matched
}

// Hits are the matches that lie wholly inside one piece.
type Hits struct {
	Count int
	// Ends holds the offset just after each match, if Scan was asked for them.
	Ends []int32
	// matched is how much of the pattern the piece ends with.
	matched int
}

// Scan sets h to the matches in piece.
func (p *Pattern) Scan(h *Hits, piece []byte, wantEnds bool) {
	*h = Hits{Ends: h.Ends[:0]}
	if len(p.text) == 1 && !wantEnds {
		h.Count = bytes.Count(piece, p.text)
		return
	}
	last, matched := len(p.text)-1, 0
	for i := 0; i < len(piece); i++ {
		if starts := len(piece) - last; matched == 0 && i < starts {
			i += p.kernels.FindPair(piece[i:starts], piece[i+last:], p.text[0], p.text[last])
			if i == len(piece) {
				break
			}
		}
		matched = p.advance(matched, piece[i])
		if matched == len(p.text) {
			h.Count++
			if wantEnds {
				h.Ends = append(h.Ends, int32(i+1))
			}
			matched = p.border[matched]
		}
	}
	h.matched = matched
}

// A Seam finds the matches that cross from one piece into the next.
type Seam struct {
	matched int
	ends    []int32
}

// Cross takes each piece in order with its Hits. It returns the ends of the
// matches that began before the piece, which all precede those in h.
func (s *Seam) Cross(p *Pattern, piece []byte, h *Hits) []int32 {
	s.ends = s.ends[:0]
	for i, b := range piece {
		if s.matched <= i { // no match under way began before the piece
			s.matched = h.matched
			break
		}
		s.matched = p.advance(s.matched, b)
		if s.matched == len(p.text) && s.matched > i+1 {
			s.ends = append(s.ends, int32(i+1))
		}
	}
	return s.ends
}
