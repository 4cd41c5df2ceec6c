package block

import (
	"bytes"
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/planes"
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
	lz          *lz.Encoder

	// The block in hand: the best payload so far is out[start:].
	out   []byte
	start int
	kind  Kind
	size  int
	rival []byte

	carried carried
}

// NewEncoder returns an encoder that uses the given kernels.
func NewEncoder(k *kernel.Set) *Encoder {
	sequences := sequence.NewEncoder(k)
	return &Encoder{kernels: k, sequences: sequences, planes: planes.NewEncoder(k, sequences), lz: lz.NewEncoder(k, sequences)}
}

// encode appends a payload for 1 to MaxSize bytes, never longer than they are.
func (e *Encoder) encode(dst, src []byte, effort *effort) ([]byte, Kind) {
	if bytes.Equal(src[1:], src[:len(src)-1]) {
		e.carried.forget()
		return append(dst, src[0]), Repeat
	}
	e.out, e.start, e.kind, e.size = dst, len(dst), Raw, len(src)
	if effort.compare {
		e.tryAll(src, effort)
	} else {
		e.tryLikeliest(src, effort)
	}
	dst, e.out = e.out, nil
	if e.kind == Raw {
		dst = append(dst[:e.start], src...)
	}
	return dst, e.kind
}

func (e *Encoder) tryHuffman(src []byte, effort *effort) {
	e.keep(Huffman, e.sequences.EncodeWith(e.room(), src, &effort.sequence, &e.carried.code))
}

// tryPlanes reports whether it has found records. It codes each layout that one of the
// effort's searches finds.
func (e *Encoder) tryPlanes(src []byte, effort *effort) (found bool) {
	var room [2 * maxSearches]planes.Layout
	coded := room[:0]
	code := func(guess planes.Guess) {
		atBest := guess.Bytes - max(guess.Bytes/sampleDoubt, len(src)/fullOfRuns)
		if atBest < e.size && !slices.Contains(coded, guess.Layout) {
			coded = append(coded, guess.Layout)
			e.codePlanes(src, guess.Layout, effort)
		}
	}
	for i := range effort.searches {
		search := &effort.searches[i]
		guess, ok := e.planes.Probe(src, search)
		if !ok {
			continue
		}
		if withRows, ok := e.planes.WithRows(src, search, guess); ok {
			code(withRows)
		}
		code(guess)
	}
	return len(coded) > 0
}

func (e *Encoder) codePlanes(src []byte, l planes.Layout, effort *effort) {
	e.keep(kindOf(l), e.planes.Encode(e.room(), src, l, effort.forPlanes(l)))
}

func kindOf(l planes.Layout) Kind {
	if l.Form() == planes.General {
		return Predicted
	}
	return Planes
}

const (
	// An estimate for planes may be one sampleDoubt-th too large. It takes no account of runs,
	// so one fullOfRuns-th of a block may come to nothing, as it does with counters.
	sampleDoubt, fullOfRuns = 8, 16
	// Matches that save one textSaving-th of Huffman coding alone show text or code. Only an
	// autocorrelation can then point to records, as it does for counters.
	textSaving = 4
	// A better parse saves up to one parseSaving-th of the greedy one, as on source code.
	parseSaving = 4
)

// tryAll codes src in each way that could come close to the best, the quick ones first.
func (e *Encoder) tryAll(src []byte, effort *effort) {
	flat, greedy := e.sequences.Estimate(src), len(src)
	if effort.findsMatches() && e.lz.Probe(flat) {
		payload, form := e.lz.Encode(e.room(), &effort.lz)
		greedy = len(payload) - e.start
		e.keepMatches(form, payload, greedy, len(src))
	}
	beatsHuffman := func() bool { return e.kind != Raw && e.size <= flat-flat/textSaving }
	if !beatsHuffman() || e.planes.Hints(src, &effort.searches[0]) != (planes.Hints{}) {
		e.tryPlanes(src, effort)
	}
	if !beatsHuffman() {
		e.tryHuffman(src, effort)
	}
	if effort.lz.Parse > lz.Greedy && greedy < len(src) && greedy-greedy/parseSaving < e.size {
		e.lz.Improve(&effort.lz, func(payload []byte, form lz.Form) {
			e.keepMatches(form, append(e.room(), payload...), len(payload), len(src))
		})
	}
}

func (e *Encoder) keepMatches(form lz.Form, appended []byte, size, plainSize int) {
	switch {
	case form == lz.Alone:
		e.keep(LZ, appended)
	case size+partHeaders <= plainSize:
		e.keep(far, appended)
	}
}

// room is where to append a payload: in its final place, unless one is there.
func (e *Encoder) room() []byte {
	if e.kind == Raw {
		return e.out[:e.start]
	}
	return e.rival[:0]
}

// keep takes what was appended to room, if that is the smallest payload yet.
func (e *Encoder) keep(kind Kind, appended []byte) {
	if e.kind == Raw {
		e.out = appended
		if len(appended)-e.start < e.size {
			e.kind, e.size = kind, len(appended)-e.start
		}
		return
	}
	e.rival = appended
	if len(appended) < e.size {
		e.out, e.kind, e.size = append(e.out[:e.start], appended...), kind, len(appended)
	}
}
