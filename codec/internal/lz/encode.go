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
	// The depths are how many earlier places those parses try at each place: at most 4.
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
	size      int // of all the parts
	found     []match
	hashed    int // bytes, in the greedy parse; 0 before the first
	// Long says that a part has been stored in the form Reaching. Later ones then reach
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
	matches []match
	path    []step
	payload []byte
}

// NewEncoder returns an encoder that codes its streams with sequences.
func NewEncoder(k *kernel.Set, sequences *sequence.Encoder) *Encoder {
	return &Encoder{kernels: k, sequences: sequences}
}

// Begin forgets the earlier parts. The next ones will have so many bytes in all.
func (e *Encoder) Begin(size int) {
	if e.quick == nil {
		e.quick = new(quick)
	}
	e.window.Reset(size)
	e.size, e.hashed, e.Long = size, 0, false
	if e.thorough != nil {
		e.history.noted = 0
	}
}

// Append takes the next part, however that will be stored.
func (e *Encoder) Append(part []byte) { e.window.Append(part) }

// Probe parses the last part greedily, and reports whether it repeats enough to go on.
// flat is its size under Huffman coding alone.
func (e *Encoder) Probe(flat int) bool {
	size := e.window.End - e.window.Start
	if e.hashed == 0 { // another hash would find nothing in the earlier parts
		e.hashed = e.chooseHashed(size, flat)
	}
	e.found = e.kernels.FindMatches(&e.window, e.hashed)
	matched := 0
	for _, m := range e.found {
		matched += int(m.Length)
		if matched > size/256 {
			return true
		}
	}
	return false
}

// chooseHashed returns the length of the shortest match that is worth finding. One costs up to
// matchBits, so the cheaper a literal, the longer it must be. A larger window offers more short
// matches than pay for their time.
func (e *Encoder) chooseHashed(size, flat int) int {
	const matchBits, leastInPart, leastInWindow, most = 30, 6, 7, 8
	least := leastInPart
	if e.size > kernel.PartSize {
		least = leastInWindow
	}
	return min(max(matchBits*size/(8*max(flat, 1)), least), most)
}

// Encode appends the payload for the parse of the last Probe.
func (e *Encoder) Encode(dst []byte, effort *Effort) ([]byte, Form) {
	form := e.chooseForm()
	e.streams.fill(&e.window, e.found)
	return e.streams.appendTo(dst, form, e.sequences, &effort.Streams), form
}

// Improve follows Encode with the slower parses, and gives each one's payload to
// offer. Each is priced by the streams of the one before.
func (e *Encoder) Improve(effort *Effort, offer func(payload []byte, form Form)) {
	if e.thorough == nil {
		e.thorough = &thorough{counter: huffman.Counter{Kernels: e.kernels}}
	}
	e.history.extend(&e.window, e.size)
	for parse := Lazy; parse <= effort.Parse; parse++ {
		e.prices.learn(&e.streams, &e.counter, &e.counts)
		if parse == Lazy {
			e.found = e.parseLazily(effort.LazyDepth)
		} else {
			e.found = e.parseByPrice(effort.PricedDepth)
		}
		var form Form
		e.payload, form = e.Encode(e.payload[:0], effort)
		offer(e.payload, form)
	}
}
