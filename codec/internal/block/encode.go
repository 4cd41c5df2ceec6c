package block

import (
	"bytes"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz"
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
	lz          *lz.Encoder
	scaled      *scaled.Encoder

	// The block in hand.
	src    []byte
	effort *effort
	best   bestPayload

	carried carried
}

// NewEncoder returns an encoder that uses the given kernels.
func NewEncoder(k *kernel.Set) *Encoder {
	sequences := sequence.NewEncoder(k)
	return &Encoder{
		kernels:   k,
		sequences: sequences,
		planes:    planes.NewEncoder(k, sequences),
		lz:        lz.NewEncoder(k, sequences),
		scaled:    scaled.NewEncoder(k, sequences),
	}
}

// encode appends a payload for 1 to MaxSize bytes, unless none is shorter than they are. The payload is then src itself.
func (e *Encoder) encode(dst, src []byte) (appended, payload []byte, kind Kind) {
	if bytes.Equal(src[1:], src[:len(src)-1]) {
		e.carried.forgetCoding()
		return append(dst, src[0]), src[:1], Repeat
	}
	e.src = src
	e.best.begin(dst, len(src))
	switch {
	case e.effort.byTrial:
		e.chooseByTrial()
	case e.effort.findsMatches():
		e.chooseWithMatches()
	default:
		e.chooseBySample()
	}
	e.settleScale()
	e.src = nil
	return e.best.finish(src)
}

// Each of the next functions codes the block in one way, and offers the payload. Most return its size.

func (e *Encoder) codeHuffman() {
	e.best.offer(Huffman, e.sequences.EncodeWith(e.best.room(), e.src, &e.effort.sequence, &e.carried.code))
}

func (e *Encoder) codePlanes(l planes.Layout) int {
	return e.best.offer(kindOf(l), e.planes.Encode(e.best.room(), e.src, l, e.effort.forPlanes(l)))
}

// codeMatches codes the last parse.
func (e *Encoder) codeMatches(effort *lz.Effort) int {
	room := e.best.room()
	appended, form := e.lz.Encode(room, effort)
	size := len(appended) - len(room)
	switch {
	case form == lz.Alone:
		e.best.offer(LZ, appended)
	case size+partHeaders <= len(e.src):
		e.best.offer(far, appended)
	}
	return size
}

func kindOf(l planes.Layout) Kind {
	if l.Form() == planes.General {
		return Predicted
	}
	return Planes
}

const (
	// An estimate for planes may be one estimateError-th too large. It takes no account of runs,
	// so one runsShare-th of a block may come to nothing, as it does with counters.
	estimateError, runsShare = 8, 16
	// Matches that save one textSaving-th of Huffman coding alone show text or code. Only an
	// autocorrelation can then point to records, as it does for counters.
	textSaving = 4
)

// mayWin reports that a layout could give the smallest payload yet.
func (e *Encoder) mayWin(guess planes.Guess) bool {
	return guess.Bytes-max(guess.Bytes/estimateError, len(e.src)/runsShare) < e.best.size
}

// beatsHuffman reports that Huffman coding alone, which is estimated at flat bytes, cannot win.
func (e *Encoder) beatsHuffman(flat int) bool {
	return e.best.isCoded && e.best.size <= flat-flat/textSaving
}
