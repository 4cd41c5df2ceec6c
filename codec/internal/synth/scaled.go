package synth

import (
	"encoding/binary"
	"math"
	"slices"
)

// Numbers says how the values of a random walk in whole steps are stored. No float goes into the
// walk, so the bytes are the same on every processor.
type Numbers struct {
	Size      int // 4 or 8
	BigEndian bool
	// OddOnes are the bits of values that stand in for about one number in OddEvery.
	OddOnes  []uint64
	OddEvery int
}

// Floats returns n bytes with value(k) for each k of a walk whose steps are up to so large.
func (f Numbers) Floats(n int, seed uint64, maxStep int, value func(k float64) float64) []byte {
	return f.walk(n, seed, maxStep, func(k int64) uint64 {
		if f.Size == 4 {
			return uint64(math.Float32bits(float32(value(float64(k)))))
		}
		return math.Float64bits(value(float64(k)))
	})
}

// Multiples is Floats for the integers first + k × step.
func (f Numbers) Multiples(n int, seed uint64, maxStep int, first, step int64) []byte {
	return f.walk(n, seed, maxStep, func(k int64) uint64 { return uint64(first + k*step) })
}

func (f Numbers) walk(n int, seed uint64, maxStep int, bitsOf func(k int64) uint64) []byte {
	r, odd := source(seed), source(seed+1)
	var k int64
	return records(n, func(dst []byte, _ int) []byte {
		k += int64(r.IntN(2*maxStep+1)-maxStep) - k/256 // the pull to 0 keeps it within 50 steps or so
		bits := bitsOf(k)
		if len(f.OddOnes) > 0 && odd.IntN(f.OddEvery) == 0 {
			bits = f.OddOnes[odd.IntN(len(f.OddOnes))]
		}
		start := len(dst)
		dst = binary.LittleEndian.AppendUint64(dst, bits)[:start+f.Size]
		if f.BigEndian {
			slices.Reverse(dst[start:])
		}
		return dst
	})
}
