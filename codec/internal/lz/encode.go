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
	*quick             // made at the first use
	priced     *priced // made for the first parse that is priced
	looksAhead bool
	isPriced   bool
	size       int     // of all the parts
	matches    []match // for one that is confined to its part
	// hashed is how many bytes are hashed for the window's own table, or 0 before the first parse.
	// shortHashed is the same for the short table of the look-ahead parse.
	hashed, shortHashed int
	// Long says that a part has been stored in the scope Reaching. Later ones then reach
	// back for any gain, since the block is long in any case.
	Long bool
}

type quick struct {
	window  kernel.Window
	streams streams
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
	e.isPriced = parse == Priced
	e.window.Reset(size, e.looksAhead)
	e.size = size
	e.hashed = 0
	e.Long = false
	if e.priced != nil {
		e.priced.end = 0
	}
}

// Append takes the next part, however that will be stored.
func (e *Encoder) Append(part []byte) { e.window.Append(part) }

// Parse parses the last part with a kernel. flat is its size under Huffman coding alone.
func (e *Encoder) Parse(flat int) {
	size := e.window.End - e.window.Start
	if e.hashed == 0 { // another hash would find nothing in the earlier parts
		e.chooseHashes(size, flat)
	}
	if e.looksAhead {
		e.kernels.FindMatchesAhead(&e.window, e.hashed, e.shortHashed)
	} else {
		e.kernels.FindMatches(&e.window, e.hashed)
	}
}

// pricedSaving is the most per cent that the priced parse saves of the first one.
const pricedSaving = 28

// Estimate guesses the size of the payload, after Parse. If only a few strings repeat, that is the size of the part.
func (e *Encoder) Estimate() (size int) {
	sizes, part := &e.window.Streams.Sizes, e.window.End-e.window.Start
	if matched := sizes.End - e.window.Start - sizes.Literals; matched <= part/256 {
		return part
	}
	for _, stream := range streamsOf(&e.window) {
		size += e.sequences.Estimate(stream)
	}
	if e.isPriced {
		size -= size * pricedSaving / 100
	}
	return size + sizes.Extras
}

// Scout estimates how many bytes of the last part are long copies, in a fraction of Parse's time.
// Parse may follow.
func (e *Encoder) Scout() int {
	if e.hashed == 0 {
		return e.window.End - e.window.Start
	}
	return e.window.Scout(e.hashed)
}

// dearBits is the cost of a literal from which on the long table finds matches of seven bytes, as the greedy parse does.
// Floats that differ only in some of their signs leave no longer ones. Text does better with eight.
const dearBits = 6

// chooseHashes sets the lengths of the shortest matches that are worth finding. The cheaper a literal, the longer they must be.
func (e *Encoder) chooseHashes(size, flat int) {
	worth := func(matchBits, least int) int { return min(max(matchBits*size/(8*max(flat, 1)), least), 8) }
	switch {
	case e.looksAhead: // whose short matches lie nearby, and so cost less
		e.hashed = worth(8*dearBits, 7)
		e.shortHashed = worth(27, 5)
	case e.size > kernel.PartSize: // a larger window offers more short matches than pay for their time
		e.hashed = worth(30, 7)
	default:
		e.hashed = worth(30, 6)
	}
}

// Below 1/sparseDivisor of a part, its streams may be mostly runs, of which prices know nothing. The first parse can then be the smaller.
const sparseDivisor = 16

// Encode appends the payload for the last Parse. With the priced parse, it parses the part again first.
func (e *Encoder) Encode(dst []byte, effort *Effort) ([]byte, Scope) {
	if !e.isPriced {
		return e.appendPayload(dst, effort)
	}
	if e.priced == nil {
		e.priced = &priced{counter: huffman.Counter{Kernels: e.kernels}}
	}
	if e.priced.end == 0 {
		e.priced.pricer.Reset(e.size, e.hashed)
	}
	// The priced parse of the part before gives better prices than the first parse of this one, unless that is nearly empty.
	isSparse := e.Estimate() < (e.window.End-e.window.Start)/sparseDivisor
	if isSparse || e.priced.end == 0 || e.priced.end < e.window.Start {
		e.priced.learn(new(streamsOf(&e.window)))
	}
	var firstScope Scope
	e.priced.rival = e.priced.rival[:0]
	if isSparse {
		e.priced.rival, firstScope = e.appendPayload(e.priced.rival, effort)
	}

	e.kernels.FindMatchesByPrice(&e.priced.pricer, &e.window)
	e.priced.end = e.window.End
	e.priced.learn(new(streamsOf(&e.window)))
	appended, scope := e.appendPayload(dst, effort)
	if len(e.priced.rival) > 0 && len(dst)+len(e.priced.rival) < len(appended) {
		return append(appended[:len(dst)], e.priced.rival...), firstScope
	}
	return appended, scope
}

func (e *Encoder) appendPayload(dst []byte, effort *Effort) ([]byte, Scope) {
	scope := e.chooseScope()
	e.streams = streamsOf(&e.window)
	dst = e.streams.appendTo(dst, scope, e.sequences, &effort.Streams)
	return appendExtras(dst, &e.window.Streams), scope
}
