package sequence

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
)

const (
	// segmentSize is how many symbols go through a tree at once. More would
	// leave the processor's first cache; fewer would pay more for each node.
	segmentSize = 32 << 10
	// minSample is the fewest bytes that a sample may count.
	minSample = 2 << 10
	// minShaped is the size below which the table takes most of the time, whatever its shape.
	minShaped = 1536
	// tinySize is the size up to which every place is checked for a run.
	tinySize = 256
)

// An Encoder holds the working memory for encoding.
type Encoder struct {
	huffman      huffman.Encoder
	code         huffman.Code
	shaper       huffman.Shaper
	seen         kernel.ByteSet
	regionFinder regionFinder
	runs         []run
	literals     []byte
}

// NewEncoder returns an encoder that uses the given kernels.
func NewEncoder(k *kernel.Set) *Encoder {
	return &Encoder{huffman: huffman.Encoder{Kernels: k}, regionFinder: regionFinder{Counter: huffman.Counter{Kernels: k}}}
}

// Encode appends the sequence for src.
func (e *Encoder) Encode(dst, src []byte, effort *Effort) []byte {
	literals := e.takeRuns(src, effort)
	dst, src = appendRuns(dst, src, e.runs), literals
	if len(src) == 0 {
		return dst
	}

	stride := max(min(effort.Stride, len(src)/minSample), 1)
	for _, p := range e.regionFinder.find(src, stride, effort) {
		dst = e.appendRegion(dst, src[:p.size], &p, p.size == len(src), stride > 1, effort)
		src = src[p.size:]
	}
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
	e.regionFinder.Count(counts, src, max(len(src)/minSample, 1))
	return runSize*len(e.runs) + storedSize(counts.Estimate(e.huffman.Kernels), len(src))
}

func (e *Encoder) appendRegion(dst, src []byte, p *region, last, sampled bool, effort *Effort) []byte {
	worthwhile := func(n int) int { return n - 1 - n*effort.MinSaving/1024 }
	if storedSize(p.estimate, len(src)) > worthwhile(len(src)) {
		return appendRaw(dst, src, last)
	}
	if sampled {
		p.counts.AddMissed(e.huffman.Kernels, src, &e.seen)
	}
	if effort.Shape == (huffman.Shape{}) || len(src) < minShaped {
		e.code.Build(p.counts)
	} else {
		e.shaper.Build(e.huffman.Kernels, &e.code, p.counts, min(len(src), segmentSize), effort.Shape)
	}
	if symbol, ok := e.code.Only(); ok {
		return append(appendSegmentHeader(dst, repeat, len(src), last), symbol)
	}
	e.huffman.Use(&e.code)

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
			dst = e.code.AppendTable(dst)
		}
		var ok bool
		dst, ok = e.huffman.Encode(dst, segment, len(segment)-1-(len(dst)-body))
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
