package scaled

import (
	"math/bits"
	"slices"
)

// gcd is the binary algorithm, which needs no division.
func gcd(a, b uint64) uint64 {
	if a == 0 || b == 0 {
		return a | b
	}
	shift := bits.TrailingZeros64(a | b)
	a >>= bits.TrailingZeros64(a)
	for b != 0 && a != 1 {
		b >>= bits.TrailingZeros64(b)
		a, b = min(a, b), max(a, b)-min(a, b)
	}
	return a << shift
}

// groups is the number of parts of a sample that each suggest a divisor. One odd number spoils only its own part's.
const groups = 4

// commonDivisor returns the divisor of most of xs that saves the most bits, or 1. A misfit costs misfitBits.
func commonDivisor(xs []int64, misfitBits int) uint64 {
	best, bestSaving := uint64(1), 0
	for group := range groups {
		var divisor uint64
		for i := group; i < len(xs) && divisor != 1; i += groups {
			x := uint64(max(xs[i], -xs[i]))
			if divisor > 0 {
				x %= divisor
			}
			divisor = gcd(divisor, x)
		}
		if divisor <= 1 || divisor == best {
			continue
		}
		saving := 0
		for _, x := range xs {
			if uint64(max(x, -x))%divisor == 0 {
				saving += bits.Len64(divisor) - 1
			} else {
				saving -= misfitBits
			}
		}
		if saving > bestSaving {
			best, bestSaving = divisor, saving
		}
	}
	return best
}

// hasOddFactor reports a divisor that is no power of two. Planes do as well with those that are.
func hasOddFactor(divisor uint64) bool { return divisor&(divisor-1) != 0 }

// mayHaveDivisor is a quick test on two small groups of differences. The highest byte of the integers must be
// steady, as that of misread bytes is not. It may have two values, since one may be the mark for a missing time.
func (f *Finder) mayHaveDivisor(format Format) bool {
	const groupSize = 6
	var steady verdict
	next, last, other := 1, f.load(format, 0), uint64(0)
	isNear := func(a, b uint64) bool { return bitsOf(format.Signed(a-b)) <= 8*format.Size-6 }
	for range 2 {
		var divisor uint64
		for members := 0; members < groupSize && (divisor == 0 || hasOddFactor(divisor)); next++ {
			number := f.load(format, next)
			if !isNear(number, last) {
				last, other = other, last
			}
			if isNear(number, last) {
				difference := format.Signed(number - last)
				divisor = gcd(divisor, uint64(max(difference, -difference)))
				members++
			}
			if !steady.add(isNear(number, last)) {
				return false
			}
			last = number
		}
		if hasOddFactor(divisor) {
			return true
		}
	}
	return false
}

// findDivisor looks for integers that differ by multiples of one step, as timestamps do.
func (f *Finder) findDivisor(format Format) (Scale, bool) {
	if !f.mayHaveDivisor(format) {
		return Scale{}, false
	}
	// The first number that is tried may be an odd one, such as the mark for a missing time.
	for try, failures := 0, 0; try < 6 && failures < 2; try++ {
		s := Scale{Format: format, First: f.load(format, try)}
		f.whole = f.whole[:0]
		var last int64
		for i := range sampleSize {
			difference := format.Signed(f.load(format, i) - s.First)
			if bitsOf(difference) <= 8*format.Size-4 && difference != last && difference != 0 {
				f.whole = append(f.whole, difference)
				last = difference
			}
		}
		s.Step = commonDivisor(f.whole, 8*format.Size)
		if hasOddFactor(s.Step) && len(f.whole) >= groups*minDistinct {
			s.Low, s.High = f.rangeOfMultiples(s.Step)
			return s, true
		}
		if len(f.whole) > 0 { // no other number is near a mark
			failures++
		}
	}
	return Scale{}, false
}

// farOff is how many times the spread of a sample an integer may lie from it. One that lies further,
// such as a 0 among timestamps, would widen all others.
const farOff = 1 << 10

// rangeOfMultiples returns generous bounds for the quotients of f.whole. Its extremes may be odd values, and do not count.
func (f *Finder) rangeOfMultiples(step uint64) (low, high float64) {
	slices.Sort(f.whole)
	quarter := len(f.whole) / 4
	low = float64(f.whole[quarter] / int64(step))
	high = float64(f.whole[len(f.whole)-1-quarter] / int64(step))
	margin := float64(farOff * (high - low + 1))
	return max(min(low-margin, 0), -maxInteger), min(max(high+margin, 0), maxInteger)
}
