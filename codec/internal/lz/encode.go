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
	Lazy
	Priced
)

// Effort says how hard the encoder looks for matches.
type Effort struct {
	Parse Parse
	// The depths are how many earlier places those parses try at each place.
	LazyDepth, PricedDepth int
	// Streams is the effort for coding the result.
	Streams sequence.Effort
}

// An Encoder holds the working memory for encoding.
type Encoder struct {
	kernels   *kernel.Set
	sequences *sequence.Encoder
	*quick        // made at the first use
	*thorough     // made for the first parse that is not greedy
	n         int // bytes in the window
	found     []match
}

type quick struct {
	window  kernel.Window
	streams streams
}

type thorough struct {
	chains  chains
	prices  prices
	counter huffman.Counter
	counts  huffman.Counts
	matches []match
	path    []step
	payload []byte
}

// NewEncoder returns an encoder that codes its streams with sequences.
func NewEncoder(k *kernel.Set, sequences *sequence.Encoder) *Encoder {
	return &Encoder{kernels: k, sequences: sequences}
}

// Probe parses src greedily, and reports whether it repeats itself enough to go on.
// flat is its size under Huffman coding alone.
func (e *Encoder) Probe(src []byte, flat int) bool {
	if e.quick == nil {
		e.quick = new(quick)
	}
	// A match costs up to 30 bits, so the cheaper a literal, the longer it must be.
	hashed := min(max(30*len(src)/(8*max(flat, 1)), 6), 8)
	e.n, e.found = len(src), e.kernels.FindMatches(&e.window, src, hashed)
	matched := 0
	for _, m := range e.found {
		matched += int(m.Length)
		if matched > len(src)/256 {
			return true
		}
	}
	return false
}

// Encode appends the payload for the parse of the last Probe.
func (e *Encoder) Encode(dst []byte, effort *Effort) []byte {
	e.streams.fill(&e.window, e.n, e.found)
	return e.streams.appendTo(dst, e.sequences, &effort.Streams)
}

// Improve follows Encode with the slower parses, and gives each one's payload to
// offer. Each is priced by the streams of the one before.
func (e *Encoder) Improve(effort *Effort, offer func(payload []byte)) {
	if e.thorough == nil {
		e.thorough = &thorough{counter: huffman.Counter{Kernels: e.kernels}}
	}
	e.chains.build(&e.window, e.n)
	for parse := Lazy; parse <= effort.Parse; parse++ {
		e.prices.learn(&e.streams, &e.counter, &e.counts)
		if parse == Lazy {
			e.found = e.parseLazily(effort.LazyDepth)
		} else {
			e.found = e.parseByPrice(effort.PricedDepth)
		}
		e.payload = e.Encode(e.payload[:0], effort)
		offer(e.payload)
	}
}
