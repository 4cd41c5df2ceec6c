package scaled

import (
	"math"
	"math/bits"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// powersOfTen are those that a float64 holds exactly.
var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22}

// decimalBits is the size of the largest integer that counts as a decimal's digits, by the size of the float. It
// is a few bits less than the float's precision. With more, any float would pass for a decimal.
func decimalBits(size int) int {
	if size == 4 {
		return 21
	}
	return 46
}

// decimalPlaces returns the fewest places that give x.
func decimalPlaces(x float64, e kernel.Element) (places int, ok bool) {
	const exponentBias, log10Of2 = 1022, 77 // the second in 256ths
	exponent := int(math.Float64bits(x)>>52&0x7FF) - exponentBias
	spareBits := decimalBits(e.Size) - exponent
	if spareBits < 0 {
		return 0, false
	}
	places = min(spareBits*log10Of2/256, len(powersOfTen)-1)
	digits := kernel.Nearest(float64(x * powersOfTen[places]))
	if e.Bits(x) != e.Bits(digits/powersOfTen[places]) {
		return 0, false
	}
	for whole := int64(digits); places > 0 && whole%10 == 0; whole /= 10 {
		places--
	}
	return places, true
}

// findDecimal looks for floats with few decimal places. Their digits may have a common divisor too.
func (f *Finder) findDecimal(format Format) (kernel.FloatScale, bool) {
	var v verdict
	var byPlaces [len(powersOfTen)]int
	for i := range sampleSize {
		x := format.Float(f.load(format, i))
		if !isMeasurement(x, format.Size) {
			continue
		}
		places, ok := decimalPlaces(x, format.Element)
		if !v.add(ok) {
			return kernel.FloatScale{}, false
		}
		if ok {
			byPlaces[places]++
		}
	}
	if !v.holds() {
		return kernel.FloatScale{}, false
	}
	places := cheapestPlaces(&byPlaces, format.Size)
	return f.withCommonDivisor(format, places), true
}

// cheapestPlaces weighs a decimal place for every number against the misfits that it saves.
func cheapestPlaces(byPlaces *[len(powersOfTen)]int, size int) (best int) {
	const bitsInThreePlaces = 10
	total := 0
	for _, count := range byPlaces {
		total += count
	}
	misfits, bestCost := total, math.MaxInt
	for places, count := range byPlaces {
		misfits -= count
		if cost := total*places*bitsInThreePlaces/3 + misfits*8*size; cost < bestCost {
			best, bestCost = places, cost
		}
	}
	return best
}

// withCommonDivisor returns the scale for a number of decimal places, in lowest terms: 0.005 is 1/200.
func (f *Finder) withCommonDivisor(format Format, places int) kernel.FloatScale {
	power := powersOfTen[places]
	f.whole = f.whole[:0]
	for i := range sampleSize {
		digits := float64(format.Float(f.load(format, i)) * power)
		if digits != 0 && math.Abs(digits) < maxInteger {
			f.whole = append(f.whole, int64(kernel.Nearest(digits)))
		}
	}
	step := uint64(1)
	if len(f.whole) >= groups*minDistinct {
		step = commonDivisor(f.whole, 8*format.Size)
	}
	twos := min(bits.TrailingZeros64(step), places)
	step >>= twos
	divisor := power / float64(int(1)<<twos)
	for fives := 0; fives < places && step%5 == 0; fives++ {
		step /= 5
		divisor /= 5
	}
	return kernel.FloatScale{Step: float64(step), Divisor: divisor}
}
