package lz

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// A long block is slower to read at an offset, and more is lost if it is damaged. So a part
// stands alone unless it copies 1/reachDivisor of its bytes from the parts before it.
// Weights and samples, in which a few strings agree by chance, stay far below that.
const reachDivisor = 64

// chooseScope may take from the parse what lies before the part.
func (e *Encoder) chooseScope() Scope {
	start := e.window.Start
	if start == 0 {
		return Alone
	}
	enough := (e.window.End - start) / reachDivisor
	if e.Long {
		enough = 0
	}
	at, copied := 0, 0
	for m := range e.window.Streams.Matches() {
		copied += outside(m, at)
		if copied > enough {
			return Reaching
		}
		at += int(m.Literals + m.Length)
	}
	if copied > 0 {
		e.matches = slices.AppendSeq(e.matches[:0], e.window.Streams.Matches())
		e.window.Fill(confine(e.matches))
	}
	return Alone
}

// outside returns how many bytes a match copies from before its part. Its literals start at a
// place in that part.
func outside(m match, at int) int {
	return min(max(int(m.Offset)-at-int(m.Literals), 0), int(m.Length))
}

// confine makes literals of those bytes, in place.
func confine(matches []match) []match {
	kept := matches[:0]
	at := 0
	keptEnd := 0
	for _, m := range matches {
		length := int(m.Length) - outside(m, at)
		at += int(m.Literals + m.Length)
		if length >= min(int(m.Length), kernel.MinFound) {
			kept = append(kept, match{Literals: uint32(at - length - keptEnd), Length: uint32(length), Offset: m.Offset})
			keptEnd = at
		}
	}
	return kept
}
