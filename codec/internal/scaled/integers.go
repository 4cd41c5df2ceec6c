package scaled

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// A divider divides by one step, with a shift and a multiplication. That is exact for the multiples of the step.
type divider struct {
	shift   uint
	lowBits int64  // a mask of the bits that the shift drops
	inverse uint64 // of the step's odd part, modulo 2^64
	low     int64  // the least quotient that fits
	span    uint64 // the greatest quotient that fits, minus low
}

func newDivider(s *Scale) divider {
	shift := uint(bits.TrailingZeros64(s.Step))
	odd := s.Step >> shift
	inverse := odd // right in its lowest three bits. Each turn of Newton's method doubles that
	for range 5 {
		inverse *= 2 - odd*inverse
	}
	return divider{shift: shift, lowBits: 1<<shift - 1, inverse: inverse, low: int64(s.Low), span: uint64(int64(s.High) - int64(s.Low))}
}

// divide reports whether x is a multiple of the step with a quotient in the scale's range. For
// any other x the product is huge, or else it is as good as a quotient: times the step, it wraps to x.
func (d divider) divide(x int64) (quotient int64, ok bool) {
	quotient = (x >> (d.shift % 64)) * int64(d.inverse)
	return quotient, x&d.lowBits == 0 && uint64(quotient-d.low) <= d.span
}

// divideAll is kernel.Set.Quantize for integers.
func divideAll(integers []int64, corrections, src []byte, s *Scale) (least, most int64) {
	clear(corrections)
	least, most = math.MaxInt64, math.MinInt64
	d, first := newDivider(s), s.First
	// The integers hold the differences at first. Each loop that loads them is free of branches.
	switch {
	case s.Size == 8 && !s.BigEndian:
		for i := range integers {
			integers[i] = int64(binary.LittleEndian.Uint64(src[8*i:8*i+8]) - first)
		}
	default:
		for i := range integers {
			integers[i] = s.Signed(s.Load(src[i*s.Size:]) - first)
		}
	}
	for i, difference := range integers {
		k, ok := d.divide(difference)
		if !ok {
			corrections[i] = kernel.Misfit
			continue
		}
		integers[i] = k
		least = min(least, k)
		most = max(most, k)
	}
	return least, most
}
