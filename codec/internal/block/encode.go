package block

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/masked"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// EncodeSlack is the capacity beyond a batch's size with which its encoding rarely has to grow dst.
const EncodeSlack = 4 * kernel.Slack

// An Encoder holds the working memory for encoding.
type Encoder struct {
	kernels     *kernel.Set
	checksummer kernel.Checksummer
	sequences   *sequence.Encoder
	planes      *planes.Encoder
	lz, keptLZ  *lz.Encoder // for the batch, and for the elements that a mask keeps
	scales      scaled.Finder
	masks       masked.Finder
	rivals      [5]masked.Found // room for the masks of one search
	maskParts   maskParts
	scaleParts  scaleParts
	codes       codes
	best        bestPayload

	effort *effort
	inHand
	carried
}

// inHand is the block that is being coded, and what is known of it so far.
type inHand struct {
	src     []byte
	hints   optionalHints
	hasRun  searches
	planned outcome // of the best plan
	// matchesSize is what its matches take, or at least would. It is 0 if it has not been parsed.
	matchesSize int
}

// carried is what the earlier blocks of a batch have found.
type carried struct {
	last     outcome // of the last block's best plan, or zero if that has lost clearly to matches
	backoffs [searchKinds]backoff
	// falseCopies is how many bytes the scout has last taken for copies when matches lost all the same.
	falseCopies int
}

// NewEncoder returns an encoder that uses the given kernels.
func NewEncoder(k *kernel.Set) *Encoder {
	sequences := sequence.NewEncoder(k)
	return &Encoder{
		kernels:   k,
		sequences: sequences,
		planes:    planes.NewEncoder(k, sequences),
		lz:        lz.NewEncoder(k, sequences),
		keptLZ:    lz.NewEncoder(k, sequences),
	}
}

// encode appends a payload for 1 to MaxSize bytes, unless none is shorter than they are. The payload is then src itself.
func (e *Encoder) encode(dst, src []byte) (appended, payload []byte, kind Kind) {
	if bytes.Equal(src[1:], src[:len(src)-1]) {
		e.last = outcome{}
		return append(dst, src[0]), src[:1], Repeat
	}
	e.inHand = inHand{src: src}
	e.forgetParts()
	e.best.begin(dst, len(src))
	switch {
	case e.effort.byTrial:
		e.chooseByTrial()
	case e.effort.findsMatches():
		e.chooseWithMatches()
	default:
		e.chooseBySample()
	}
	e.settle()
	e.src = nil
	return e.best.finish(src)
}

// settle notes for the next block what has won.
func (e *Encoder) settle() {
	e.last = e.planned
	if e.best.hasMatches() {
		e.falseCopies = 0
	}
	if e.best.hasMatches() && e.hasLostClearly(e.planned.size) {
		e.last = outcome{}
	}
	e.backOff(searches{
		maskSearch:      e.last.mask.Exists(),
		scaleSearch:     e.last.scale.Exists(),
		layoutSearch:    e.last.layout.Exists() || e.last.scale.Exists() || e.last.mask.Exists(),
		keptMatchSearch: e.last.matches,
		matchSearch:     e.hasRun[matchSearch] && !e.hasLostClearly(e.matchesSize),
	})
}
