// Package kernel holds the codec's innermost loops.
//
// Each loop is written once in plain Go, beside the method that checks its
// arguments, and again in assembly for the processors that gain from it. All
// versions give the same results.
//
// The loops take whole chunks and have no code for a tail. A method either
// finishes the tail in Go or asks for padded buffers. It panics on a buffer
// that is too short: that is a bug in the caller, never a property of the data.
//
// The files of one kernel share a stem: STEM.go has its contract and its Go loop,
// gen/STEM.go writes its amd64 assembly, STEM_arm64.s is its NEON, and STEM_test.go its test.
//
//	translate  bytes to their ranks in a tree
//	partition  a node's ranks to its bitmap and its two children
//	fields     a leaf's ranks to and from their packed bits
//	merge      a node's bitmap and children to its bytes
//	counts     sums and entropy of a histogram
//	scan       searches and comparisons of bytes
//	transpose  records to and from planes
//	elements   the rotation of floats
//	predict    numbers to and from their residuals
//	scale      floats to and from small integers
//	mask       elements to and from a bitmap, and those that it keeps
//	matches    the greedy LZ parse
//	lookahead  a better one, with two tables
//	history    the earlier places that begin alike
//	priced     an optimal parse, among those
//	streams    a parse, sorted into the streams of the format
//	scout      a quick search for copies, in Go alone
//	expand     LZ matches to bytes
//	checksum   CRC-32
//
// The sets_, sse and vector files gather the loops for each processor, and declare the assembly.
package kernel

import "reflect"

const (
	// Chunk is the number of symbols that a loop takes at once.
	Chunk = 64
	// Slack is the room that a padded buffer needs after its last byte.
	Slack = 2 * Chunk
)

// Padded rounds n up to whole chunks.
func Padded(n int) int { return (n + Chunk - 1) &^ (Chunk - 1) }

// Aligned returns n zero bytes that start a cache line, where wide loads are fastest.
func Aligned(n int) []byte {
	memory := make([]byte, n+Chunk)
	return memory[-reflect.ValueOf(memory).Pointer()%Chunk:][:n:n]
}

// SamplePlace returns the i-th of a series of places below room. However many are taken, they spread evenly.
// Each is also moved by up to a sixteenth of room, as if at random. Otherwise all would lie in one column of some rows.
func SamplePlace(i, room int) int {
	const goldenRatio = 0x9E3779B9 // of 2^32
	even := uint32(i+1) * goldenRatio
	jitter := (even ^ even>>15) * goldenRatio >> 4
	return int(uint64(even+jitter) * uint64(room) >> 32)
}

// whole rounds n down to whole chunks.
func whole(n int) int { return n &^ (Chunk - 1) }

// A Set is one version of every loop.
type Set struct {
	Name string
	// folds says that the checksum is fastest by fold, and not by divide.
	folds bool

	translate   func(dst, src []byte, table *[256]byte, top byte)
	partition   func(bitmap, ranks, right []byte, threshold byte) int
	sift        func(bitmap, ranks, right []byte, threshold byte) int
	pack        func(dst, ranks []byte, first byte, f *fields)
	unpack      func(dst, packed []byte, symbols *[64]byte, f *fields, ahead sweep)
	countOnes   func(bitmap []byte) int
	merge       func(dst, bitmap, left, right []byte, ahead sweep)
	mergeSymbol func(dst, bitmap, right []byte, symbol byte, ahead sweep)

	findAbsent func(src []byte, set *ByteSet) int
	findPair   func(first, second []byte, a, b byte) int
	countEqual func(counts []uint16, a, b []byte)

	fold   func(state *[foldSize]byte, src []byte)
	divide func(ring, src, a, b, c []byte)
	tally  func(c *Counts) (total, zeros, ones, logs uint32)
	sum    func(dst, a, b *Counts)

	findMatches      func(w *Window, multiplier uint64, shift int)
	findMatchesAhead func(w *Window, multiplier uint64, shift int, shortMultiplier, shortMask uint64)
	notePlaces       func(h *history, w *Window, start, end int)
	offerMatches     func(p *Pricer, w *Window, at, end int) (stop int, nice uint32)
	expand           func(dst []byte, x *Expansion) bool

	quantize   func(integers []int64, corrections, src []byte, s *Scaler)
	narrow     func(dst []byte, integers []int64, width int, s *Scaler)
	dequantize func(dst, stored, corrections []byte, width int, s *Scaler)
	multiply   func(dst, stored, corrections []byte, width, size int, s *Scaler)

	differ  func(bitmap, a, b []byte)
	compact func(kept, src, bitmap []byte, size int) int
	spread  func(dst, kept, bitmap []byte, m Masking) int

	split       func(planes [][]byte, at int, src []byte)
	join        func(dst []byte, planes [][]byte, at int)
	splitFloats func(planes [][]byte, at int, src []byte)
	joinFloats  func(dst []byte, planes [][]byte, at int)
	rotate      func(dst, src []byte, e Element, by int)
	predict     func(dst, src []byte, n int, p Prediction)
	restore     func(dst, residuals []byte, n int, p Prediction)
	combine     func(dst, a, b []byte, e Element, subtract bool)
}

var portable = Set{
	Name:             "portable",
	translate:        translateGo,
	partition:        partitionGo,
	sift:             siftGo,
	pack:             packGo,
	unpack:           unpackGo,
	countOnes:        countOnesGo,
	merge:            mergeGo,
	mergeSymbol:      mergeSymbolGo,
	findAbsent:       findAbsentGo,
	findPair:         findPairGo,
	countEqual:       countEqualGo,
	fold:             foldGo,
	divide:           divideGo,
	tally:            tallyGo,
	sum:              sumGo,
	findMatches:      findMatchesGo,
	findMatchesAhead: findMatchesAheadGo,
	notePlaces:       notePlacesGo,
	offerMatches:     offerMatchesGo,
	expand:           expandGo,
	quantize:         quantizeGo,
	narrow:           narrowGo,
	dequantize:       dequantizeGo,
	multiply:         multiplyGo,
	differ:           differGo,
	compact:          compactGo,
	spread:           spreadGo,
	split:            splitGo,
	join:             joinGo,
	splitFloats:      splitFloatsGo,
	joinFloats:       joinFloatsGo,
	rotate:           rotateGo,
	predict:          predictGo,
	restore:          restoreGo,
	combine:          combineGo,
}

var available = append(vectorSets(), &portable)

// Available lists the sets that this processor runs, fastest first. The last
// is the portable one.
func Available() []*Set { return available }

// Best returns the fastest available set.
func Best() *Set { return available[0] }

func require(ok bool) {
	if !ok {
		panic("kernel: buffer too short or argument out of range")
	}
}
