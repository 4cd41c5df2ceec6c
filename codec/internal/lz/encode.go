package lz

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// A Parse is a way to choose matches.
type Parse int

// The parses, each slower and better than the one before.
const (
	None Parse = iota
	Greedy
	LookAhead
	Priced // which follows LookAhead
)

// Effort says how hard the encoder looks for matches.
type Effort struct {
	Parse Parse
	// Streams is the effort for coding the result.
	Streams sequence.Effort
}

// An Encoder holds the working memory for encoding.
type Encoder struct {
	kernels    *kernel.Set
	sequences  *sequence.Encoder
	*quick     // made at the first use
	*thorough  // made for the first parse that is priced
	looksAhead bool
	size       int     // of all the parts
	matches    []match // of a parse in Go
	hashed     int     // bytes, in the parse of a kernel; 0 before the first
	// Long says that a part has been stored in the scope Reaching. Later ones then reach
	// back for any gain, since the block is long in any case.
	Long bool
}

type quick struct {
	window  kernel.Window
	streams streams
}

type thorough struct {
	history history
	prices  prices
	counter huffman.Counter
	counts  huffman.Counts
	path    []step
}

// NewEncoder returns an encoder that codes its streams with sequences.
func NewEncoder(k *kernel.Set, sequences *sequence.Encoder) *Encoder {
	return &Encoder{kernels: k, sequences: sequences}
}

// Begin forgets the earlier parts. The next ones will have so many bytes in all.
func (e *Encoder) Begin(size int, parse Parse) {
	if e.quick == nil {
		e.quick = new(quick)
	}
	e.looksAhead = parse >= LookAhead
	e.window.Reset(size, e.looksAhead)
	e.size = size
	e.hashed = 0
	e.Long = false
	if e.thorough != nil {
		e.history.noted = 0
	}
}

// Append takes the next part, however that will be stored.
func (e *Encoder) Append(part []byte) { e.window.Append(part) }

// Parse parses the last part with a kernel. flat is its size under Huffman coding alone.
func (e *Encoder) Parse(flat int) Parsed {
	size := e.window.End - e.window.Start
	if e.hashed == 0 { // another hash would find nothing in the earlier parts
		e.hashed = e.chooseHashed(size, flat)
	}
	if e.looksAhead {
		e.kernels.FindMatchesAhead(&e.window, e.hashed)
	} else {
		e.kernels.FindMatches(&e.window, e.hashed)
	}
	sizes := &e.window.Streams.Sizes
	return Parsed{size: size, matches: sizes.Matches, matched: sizes.End - e.window.Start - sizes.Literals}
}

// Parsed sums up a parse.
type Parsed struct{ size, matches, matched int }

// IsWorthCoding reports that more than a few strings repeat.
func (p Parsed) IsWorthCoding() bool { return p.matched > p.size/256 }

// LeastSize is an optimistic guess at the size of the payload. flat is the part's size under Huffman coding alone.
func (p Parsed) LeastSize(flat int) int {
	if !p.IsWorthCoding() {
		return p.size
	}
	literals := int64(p.size-p.matched) * int64(flat) / int64(p.size)
	return int(literals) + p.matches
}

// Scout estimates how many bytes of the last part are long copies, in a fraction of Parse's time.
// Some part must have been parsed. Parse may follow.
func (e *Encoder) Scout() int {
	if e.looksAhead {
		return e.window.Scout(kernel.LongHashed)
	}
	return e.window.Scout(e.hashed)
}

// chooseHashed returns the length of the shortest match that is worth finding. One costs up to
// matchBits, so the cheaper a literal, the longer it must be. A larger window offers more short
// matches than pay for their time.
func (e *Encoder) chooseHashed(size, flat int) int {
	const most = 8
	matchBits, least := 30, 6
	switch {
	case e.looksAhead: // whose short matches lie nearby, and so cost less
		matchBits, least = 27, 5
	case e.size > kernel.PartSize:
		least = 7
	}
	return min(max(matchBits*size/(8*max(flat, 1)), least), most)
}

// Encode appends the payload for the last Parse or Reparse.
func (e *Encoder) Encode(dst []byte, effort *Effort) ([]byte, Scope) {
	scope := e.chooseScope()
	e.streams = streamsOf(&e.window)
	dst = e.streams.appendTo(dst, scope, e.sequences, &effort.Streams)
	return appendExtras(dst, &e.window.Streams), scope
}

// Reparse follows Encode with the priced parse, which takes its prices from the streams of the one before.
func (e *Encoder) Reparse() {
	if e.thorough == nil {
		e.thorough = &thorough{counter: huffman.Counter{Kernels: e.kernels}}
	}
	e.history.extend(&e.window, e.size)
	e.prices.learn(&e.streams, &e.counter, &e.counts)
	e.window.Fill(e.parseByPrice())
}
