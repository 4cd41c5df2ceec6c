package block

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// EncodeSlack is the capacity beyond a batch's size with which its encoding rarely has to grow dst.
const EncodeSlack = 4 * kernel.Slack

// An Encoder holds the working memory for encoding.
type Encoder struct {
	checksummer kernel.Checksummer
	level       *level
	source      source
	finder      finder
	memory      memory
	coder       coder
}

// NewEncoder returns an encoder that uses the given kernels.
func NewEncoder(k *kernel.Set) *Encoder {
	sequences := sequence.NewEncoder(k)
	records := planes.NewEncoder(k, sequences)
	e := &Encoder{source: source{kernels: k, sequences: sequences, lz: lz.NewEncoder(k, sequences), keptLZ: lz.NewEncoder(k, sequences)}}
	e.finder = finder{source: &e.source, planes: records, candidates: make([]candidate, 0, 16)}
	e.coder = coder{source: &e.source, planes: records}
	return e
}

// begin starts a batch.
func (e *Encoder) begin(level int) {
	e.level = &levels[level]
	e.finder.level, e.coder.level = e.level, e.level
	e.source.parse = e.level.lz.Parse
	e.memory = memory{}
	e.coder.forgetCodes(planes.Layout{})
}

// encode appends a payload for 1 to MaxSize bytes, unless none is shorter than they are. The payload is then src itself.
func (e *Encoder) encode(dst, src []byte) (appended, payload []byte, kind Kind) {
	if bytes.Equal(src[1:], src[:len(src)-1]) {
		e.memory.last.size = 0
		return append(dst, src[0]), src[:1], Repeat
	}
	e.source.take(src)
	defer e.source.take(nil) // src is not ours to keep
	e.coder.begin(dst)
	e.choose(len(src))
	return e.coder.finish()
}

// A plan has come close if it takes less than 1/16 more than the best.
const closeDivisor = 16

// choose is the steps that the package's comment lists, for a block of n bytes.
func (e *Encoder) choose(n int) {
	best := &e.coder.best
	r := request{searches: e.level.searchesFor(n), copies: e.memory.falseCopies}
	if known, suits := e.finder.adapt(&e.memory.last); suits || r.searches == 0 {
		r.known, r.size = known, e.coder.code(known)
	}
	if !e.level.triesAll {
		r.searches &= e.memory.due(best, n)
	}
	candidates := e.finder.find(&r)
	for i := range candidates {
		if c := &candidates[i]; best.size == 0 || e.level.mayWin(c, best.size, n) {
			c.bytes = e.coder.code(c.plan)
		}
	}
	// If matches and another plan give like sizes, both are tried on the next block too.
	var rivals searches
	for _, c := range append(candidates, candidate{r.known, r.size}) {
		if c.matches != best.matches && c.bytes < min(best.size+best.size/closeDivisor, n) {
			rivals |= c.needs()
		}
	}
	e.memory.note(best, r.searches, rivals, r.copies)
}
