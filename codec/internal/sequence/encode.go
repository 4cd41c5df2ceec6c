package sequence

import (
	"cmp"

	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
)

const (
	// segmentSize is how many symbols go through a tree at once. More would
	// leave the processor's first cache; fewer would pay more for each node.
	segmentSize = 32 << 10
	// minSample is the fewest bytes that a sample may count, unless the effort says otherwise.
	minSample = 1536
	// minEstimated is the same for an estimate of a short input, of which a quarter is enough.
	minEstimated = 1 << 10
	// minShaped is the size below which the table takes most of the time, whatever its shape.
	minShaped = 1536
	// tinySize is the size up to which every place is checked for a run.
	tinySize = 256
)

// An Encoder holds the working memory for encoding.
type Encoder struct {
	huffman      huffman.Encoder
	own          Memory // for callers who keep none
	shaper       huffman.Shaper
	seen         kernel.ByteSet
	regionFinder regionFinder
	runs         []run
	literals     []byte
	tableSize    int // of the last table
}

// NewEncoder returns an encoder that uses the given kernels.
func NewEncoder(k *kernel.Set) *Encoder {
	return &Encoder{huffman: huffman.Encoder{Kernels: k}, regionFinder: regionFinder{Counter: huffman.Counter{Kernels: k}}}
}

// Encode appends the sequence for src.
func (e *Encoder) Encode(dst, src []byte, effort *Effort) []byte {
	e.own.Forget()
	return e.EncodeWith(dst, src, effort, &e.own)
}

// EncodeWith is Encode for bytes that are probably like the last ones that m has seen.
func (e *Encoder) EncodeWith(dst, src []byte, effort *Effort, m *Memory) []byte {
	literals := e.takeRuns(src, effort)
	dst, src = appendRuns(dst, src, e.runs), literals
	if len(src) == 0 {
		return dst
	}
	if e.stillFits(m, src, effort) {
		return e.appendSegments(dst, src, &m.code, true)
	}

	stride := max(min(effort.Stride, len(src)/cmp.Or(effort.MinSample, minSample)), 1)
	regions := e.regionFinder.find(src, stride, effort)
	if n := regions[0].strayHead(src); n > 0 {
		dst, src = appendRaw(dst, src[:n], false), src[n:]
		regions = e.regionFinder.find(src, stride, effort)
	}
	start, size := len(dst), len(src)
	for i := range regions {
		r := &regions[i]
		dst, m.hasCode = e.appendRegion(dst, src[:r.size], r, &m.code, r.size == len(src), stride > 1, effort)
		src = src[r.size:]
	}
	if len(regions) > 1 {
		m.Forget()
	}
	m.share = 1024 * (len(dst) - start - e.tableSize) / size
	return dst
}

// takeRuns lists the runs of src in e.runs, and returns what is left.
func (e *Encoder) takeRuns(src []byte, effort *Effort) (literals []byte) {
	stride, minRun := effort.RunStride, effort.MinRun
	if len(src) <= tinySize {
		stride, minRun = 1, 16
	}
	var inRuns int
	e.runs, inRuns = findRuns(e.runs[:0], src, stride, minRun)
	if inRuns*1024 <= len(src)*effort.MinSaving {
		e.runs = e.runs[:0] // too few to be worth a copy of the literals
		return src
	}
	e.literals = appendLiterals(e.literals[:0], src, e.runs)
	return e.literals
}

var roughly = Effort{MinSaving: 64, RunStride: 128, MinRun: 64}

// Estimate guesses the size of src under one table, from a sample.
func (e *Encoder) Estimate(src []byte) int {
	const runSize = 4
	src, counts := e.takeRuns(src, &roughly), &e.regionFinder.both
	e.regionFinder.Count(counts, src, max(len(src)/minSample, min(len(src)/minEstimated, 4), 1))
	return runSize*len(e.runs) + storedSize(counts.Estimate(e.huffman.Kernels), len(src))
}

// appendRegion reports whether it has built a code, as it does unless src is to be raw or is all one byte.
func (e *Encoder) appendRegion(dst, src []byte, r *region, code *huffman.Encoding, last, sampled bool, effort *Effort) ([]byte, bool) {
	if storedSize(r.estimate, len(src)) > effort.worthwhile(len(src)) {
		return appendRaw(dst, src, last), false
	}
	if sampled {
		r.counts.AddMissed(e.huffman.Kernels, src, &e.seen, effort.fewMissing(len(src)))
	}
	if effort.Shape == (huffman.Shape{}) || len(src) < minShaped {
		code.Build(r.counts)
	} else {
		e.shaper.Build(e.huffman.Kernels, &code.Code, r.counts, min(len(src), segmentSize), effort.Shape)
	}
	if symbol, alone := code.Only(); alone {
		return append(appendSegmentHeader(dst, repeat, len(src), last), symbol), false
	}
	e.huffman.Prepare(code)
	return e.appendSegments(dst, src, code, last), true
}

// appendSegments stores a segment raw if the code does not shrink it.
func (e *Encoder) appendSegments(dst, src []byte, code *huffman.Encoding, last bool) []byte {
	for m := newCode; len(src) > 0; {
		segment := src
		if len(src) > segmentSize+segmentSize/4 {
			segment = src[:segmentSize]
		}
		src = src[len(segment):]
		start, final := len(dst), last && len(src) == 0
		dst = appendSegmentHeader(dst, m, len(segment), final)
		body := len(dst)
		if m == newCode {
			dst = code.AppendTable(dst)
			e.tableSize = len(dst) - body
		}
		var ok bool
		dst, ok = e.huffman.Encode(dst, segment, code, len(segment)-1-(len(dst)-body))
		if ok {
			m = sameCode
		} else {
			dst = appendRaw(dst[:start], segment, final)
		}
	}
	return dst
}

func appendRaw(dst, src []byte, last bool) []byte {
	return append(appendSegmentHeader(dst, raw, len(src), last), src...)
}

// textSymbols is the fewest different bytes of a text. With fewer, as in a genome, each spare code would cost too much.
const textSymbols = 48

func (effort *Effort) fewMissing(n int) int {
	if effort.SpareCodes && n >= segmentSize { // a table of all bytes is too long for less
		return 256 - textSymbols
	}
	return huffman.FewMissing
}

// worthwhile returns the most that n bytes may take when they are coded.
func (effort *Effort) worthwhile(n int) int { return n - 1 - n*effort.MinSaving/1024 }
