package lz

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz/token"
	"github.com/hzip/hzip/codec/internal/sequence"
	"github.com/hzip/hzip/codec/internal/synth"
)

var testEffort = &Effort{
	Parse:   Priced,
	Streams: sequence.Effort{Stride: 1, Piece: kernel.PartSize, RunStride: 16, MinRun: 40},
}

func newEncoder() *Encoder { return NewEncoder(kernel.Best(), sequence.NewEncoder(kernel.Best())) }

// checkParses holds each parse of each part of src to its contract. It returns their sizes and
// scopes for the last part.
func checkParses(t *testing.T, e *Encoder, src []byte) (sizes []int, scopes []Scope) {
	d, got := NewDecoder(kernel.Best(), sequence.NewDecoder(kernel.Best())), make([]byte, len(src))
	check := func(payload []byte, scope Scope) {
		start, end := e.window.Start, e.window.End
		at, floor := start, 0
		if scope == Alone {
			floor = start
		}
		for m := range e.window.Streams.Matches() {
			from := at + int(m.Literals)
			at = from + int(m.Length)
			if back := int(m.Offset); m.Length < token.MinLength || back < 1 || from-back < floor || at > end ||
				!bytes.Equal(src[from:at], src[from-back:at-back]) {
				t.Fatalf("parse %d of %d bytes has %+v at %d", len(sizes)+1, len(src), m, from)
			}
		}
		clear(got[start:end])
		rest, err := d.Decode(got[floor:end], start-floor, slices.Grow(payload, kernel.Slack), scope)
		if err != nil || len(rest) > 0 || !bytes.Equal(got[:end], src[:end]) {
			t.Fatalf("parse %d of %d bytes gives other bytes, or %v", len(sizes)+1, len(src), err)
		}
		sizes, scopes = append(sizes, len(payload)), append(scopes, scope)
	}
	for _, parse := range []Parse{Greedy, LookAhead, Priced} {
		e.Begin(len(src), parse)
		earlier := len(sizes)
		for part := range slices.Chunk(src, kernel.PartSize) {
			sizes, scopes = sizes[:earlier], scopes[:earlier]
			e.Append(part)
			e.Parse(len(part) / 2)
			check(e.Encode(nil, testEffort))
		}
	}
	return sizes, scopes
}

func TestMatchesAreTrueAndLieInTheBlock(t *testing.T) {
	e := newEncoder() // shared, so that each block meets the remains of the last
	for _, kind := range synth.Kinds {
		for _, n := range []int{kernel.PartSize + 20000, 1, 4, 9, 13, 300, 5000} {
			checkParses(t, e, kind.Make(n, uint64(n)))
		}
	}
}

func TestEachParseBeatsTheOneBefore(t *testing.T) {
	for _, src := range [][]byte{synth.Prose(100000, 1), synth.Log(100000, 1)} {
		if sizes, _ := checkParses(t, newEncoder(), src); sizes[1] >= sizes[0] || sizes[2] >= sizes[1] {
			t.Errorf("the sizes are %v", sizes)
		}
	}
}

// The streams of such a part are mostly runs, which cost less than their prices say.
func TestThePricedParseOfANearlyEmptyPartIsNeverTheLarger(t *testing.T) {
	e, smaller := newEncoder(), 0
	for stride := 40; stride < 400; stride += 23 {
		src := make([]byte, kernel.PartSize)
		for at := 0; at < len(src); at += stride + at%3 {
			src[at] = byte(at / 700)
		}
		sizes, _ := checkParses(t, e, src)
		if sizes[2] > sizes[1] {
			t.Errorf("with a byte in %d, the sizes are %v", stride, sizes)
		} else if sizes[2] < sizes[1] {
			smaller++
		}
	}
	if smaller == 0 {
		t.Error("the priced parse never wins")
	}
}

func TestARepeatIsFoundAtAnyDistance(t *testing.T) {
	twice := synth.Noise(3000, 1)
	for _, distance := range []int{3000, 65535, 65536, 65537, kernel.PartSize - 3000, kernel.PartSize, kernel.WindowSize - 3000} {
		src, limit := slices.Concat(twice, make([]byte, distance-len(twice)), twice), 100
		if len(src) <= kernel.PartSize {
			limit += len(twice)
		}
		if sizes, _ := checkParses(t, newEncoder(), src); slices.Max(sizes) > limit {
			t.Errorf("at a distance of %d the sizes are %v", distance, sizes)
		}
	}
}

func TestAPartStandsAloneUnlessReachPays(t *testing.T) {
	first := synth.Noise(kernel.PartSize, 1)
	for name, c := range map[string]struct {
		copied int
		want   Scope
	}{"a little": {1000, Alone}, "more": {4000, Reaching}} {
		second := slices.Concat(first[:c.copied], synth.Prose(120000, 2))
		if _, scopes := checkParses(t, newEncoder(), slices.Concat(first, second)); slices.Min(scopes) != c.want || slices.Max(scopes) != c.want {
			t.Errorf("%s of the part before: the scopes are %v", name, scopes)
		}
	}
}

func TestNoiseIsNotWorthEncoding(t *testing.T) {
	probe := func(src []byte, flat int) bool {
		e := newEncoder()
		e.Begin(len(src), Greedy)
		e.Append(src)
		e.Parse(flat)
		return e.Estimate() < len(src)
	}
	if probe(synth.Noise(100000, 1), 100000) || !probe(synth.Prose(100000, 1), 60000) {
		t.Error("Parse does not tell noise from prose")
	}
}

func TestAParseDoesNotDependOnTheBlockBefore(t *testing.T) {
	used, src := newEncoder(), synth.Prose(30000, 1)
	checkParses(t, used, synth.Prose(2*kernel.PartSize, 1))
	got, _ := checkParses(t, used, src)
	want, _ := checkParses(t, newEncoder(), src)
	if !slices.Equal(got, want) {
		t.Errorf("the sizes are %v, and from a new encoder %v", got, want)
	}
}

func TestBeginForgetsThatABlockWasLong(t *testing.T) {
	first := synth.Noise(kernel.PartSize, 1)
	e := newEncoder()
	e.Long = true
	if _, scopes := checkParses(t, e, slices.Concat(first, first[:1000], synth.Prose(120000, 2))); slices.Max(scopes) != Alone {
		t.Errorf("the scopes are %v", scopes)
	}
}

// Each line has a short match at its start, and a long one from its second byte on.
func TestTheSecondParseLooksAhead(t *testing.T) {
	const lines, long = 200, 40
	var earlier, later []byte
	for i := range uint64(lines) {
		line := synth.Noise(1+long, i)
		earlier = slices.Concat(earlier, line[:7], make([]byte, 12+i%7), line[1:], make([]byte, 12))
		later = slices.Concat(later, line, bytes.Repeat([]byte{1}, 25))
	}
	e, src := newEncoder(), slices.Concat(earlier, later)
	e.Begin(len(src), LookAhead)
	e.Append(src)
	e.Parse(len(src))
	whole := 0
	for m := range e.window.Streams.Matches() {
		if m.Length >= long {
			whole++
		}
	}
	if whole < lines*2/3 { // the others have lost their place in the table
		t.Errorf("%d of %d long matches were taken whole", whole, lines)
	}
}

func TestTheScoutFindsCopiesAndNothingElse(t *testing.T) {
	const n = kernel.PartSize
	weights := synth.Weights(3*n, 1, binary.LittleEndian)
	for name, c := range map[string]struct {
		src         []byte
		least, most int
	}{
		"new weights":             {weights, 0, 0},
		"a scouted part again":    {slices.Concat(weights[:2*n], weights[n-7:][:n]), n * 3 / 4, n + n/8},
		"a copy within the part":  {slices.Concat(weights[:2*n+n/2], weights[2*n:][:n/2]), n / 3, n * 2 / 3},
		"a frame with some noise": {synth.Video(3*n, 1, 512, 500, 20), n / 3, n},
		"silence":                 {slices.Concat(weights[:2*n], make([]byte, n)), 0, 0},
	} {
		e := newEncoder()
		e.Begin(len(c.src), Greedy)
		e.Append(c.src[:n])
		e.Parse(n)
		e.Append(c.src[n : 2*n])
		e.Scout()
		e.Append(c.src[2*n:])
		copied := e.Scout()
		e.Parse(n)
		sizes := e.window.Streams.Sizes
		if matched := sizes.End - e.window.Start - sizes.Literals; copied < c.least || copied > c.most || matched < c.least {
			t.Errorf("%s: the scout finds %d bytes, and the parse %d", name, copied, matched)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("one fish, two fish, red fish"), uint8(1))
	f.Add(synth.NearCopies(600, 1, 7, 20), uint8(200))
	e := newEncoder()
	f.Fuzz(func(t *testing.T, unit []byte, repeats uint8) {
		if src := bytes.Repeat(unit, int(repeats)); len(src) > 0 {
			checkParses(t, e, src[:min(len(src), 2*kernel.PartSize)])
		}
	})
}
