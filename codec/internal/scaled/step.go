package scaled

import (
	"math"
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// The gaps between sorted values on a grid are multiples of its step, give or take their rounding. So the smallest gap
// is a first candidate. Each larger one either makes the candidate more precise, or leaves a remainder that is a better candidate.

const (
	// A step must be minStepToError times its own error. Otherwise any value lies close to the grid.
	minStepToError = 8
	// maxGuesses bounds Euclid's algorithm, whose errors grow with each remainder.
	maxGuesses = 12
)

// roundingError is how far the difference of two of the sorted values may be from the true one.
func roundingError(values []float64, size int) float64 {
	largest := max(math.Abs(values[0]), math.Abs(values[len(values)-1]))
	if size == 4 {
		return float64(largest * 0x1p-23)
	}
	return float64(largest * 0x1p-51)
}

// findStep looks for an even grid in f.values.
func (f *Finder) findStep(size int) (step, zero float64, ok bool) {
	if len(f.values) < 2*minDistinct {
		return 0, 0, false
	}
	rounding := roundingError(f.values, size)
	f.gaps = f.gaps[:0]
	for i, x := range f.values[1:] {
		if gap := x - f.values[i]; gap > 2*rounding {
			f.gaps = append(f.gaps, gap)
		}
	}
	if len(f.gaps) < minDistinct || slices.Min(f.gaps) < minStepToError*rounding {
		return 0, 0, false
	}
	slices.Sort(f.gaps)
	if step, ok = commonStep(f.gaps, rounding); !ok {
		return 0, 0, false
	}
	return fitGrid(f.values, step)
}

// commonStep returns a step of which most of the sorted gaps are multiples.
func commonStep(gaps []float64, rounding float64) (float64, bool) {
	step, stepError := gaps[0], rounding
	for range maxGuesses {
		if step < minStepToError*stepError {
			break
		}
		t := tryStep(gaps, step, stepError, rounding)
		if t.pro >= max(len(gaps)/2, minDistinct) && t.pro > 8*t.contra {
			return t.step, true
		}
		if t.contra == 0 {
			break
		}
		step, stepError = t.remainder, t.remainderError
	}
	return 0, false
}

// A stepTrial is what the gaps say of a candidate.
type stepTrial struct {
	verdict
	step                      float64 // the candidate, made more precise
	remainder, remainderError float64 // of the first gap that is no multiple
}

func tryStep(gaps []float64, step, stepError, rounding float64) (t stepTrial) {
	for _, gap := range gaps {
		multiple := kernel.Nearest(gap / step)
		tolerance := rounding + float64(multiple*stepError)
		if tolerance > step/4 { // any gap would pass
			break
		}
		remainder := math.Abs(gap - float64(multiple*step))
		fits := remainder <= tolerance
		switch {
		case fits && multiple > 0 && rounding/multiple < stepError:
			step = gap / multiple
			stepError = rounding / multiple
		case !fits && t.contra == 0:
			t.remainder = remainder
			t.remainderError = tolerance
		}
		if !t.add(fits) {
			break
		}
	}
	t.step = step
	return t
}

// fitGrid numbers the values from the middle one outwards, and fits a line through them by least squares.
func fitGrid(values []float64, step float64) (fitted, zero float64, ok bool) {
	middle := len(values) / 2
	origin := values[middle]
	var n, sumK, sumX, sumKK, sumKX, farthest float64
	for distance := 0; distance <= middle; distance++ {
		for _, i := range [...]int{middle + distance, middle - distance - 1} {
			if i < 0 || i >= len(values) {
				continue
			}
			x := values[i] - origin
			k := kernel.Nearest(x / step)
			if math.Abs(x-float64(k*step)) > step/4 || math.Abs(k) > maxInteger {
				continue
			}
			if math.Abs(k) > farthest { // a longer stretch gives a more precise step for the next
				farthest = math.Abs(k)
				step = x / k
			}
			n++
			sumK += k
			sumX += x
			sumKK += float64(k * k)
			sumKX += float64(k * x)
		}
	}
	spread := sumKK - float64(sumK*sumK)/n
	if spread <= 0 {
		return 0, 0, false
	}
	fitted = (sumKX - float64(sumK*sumX)/n) / spread
	return fitted, origin + (sumX-float64(fitted*sumK))/n, fitted > 0
}

// bestNear returns the scale that needs the fewest corrections: best, or one of about that step. The program
// that wrote the floats had an exact step, such as 1/255 or 3.28, and mostly a zero of 0.
func (f *Finder) bestNear(e kernel.Element, best kernel.FloatScale, step, zero float64) kernel.FloatScale {
	bestCost := f.correctionBits(e, best)
	divisor, digits := shortDecimal(step)
	for _, s := range [...]kernel.FloatScale{
		{Step: 1, Divisor: math.Round(1 / step)},
		{Step: float64(float32(digits / divisor)), Divisor: 1},
		{Step: digits / divisor, Divisor: 1},
	} {
		for _, s.Zero = range [...]float64{0, zero} {
			if bestCost == 0 || !isValid(s) || math.Abs(float64(s.Inverse()*step)-1) > 0x1p-10 {
				continue
			}
			if cost := f.correctionBits(e, s); cost < bestCost {
				best, bestCost = s, cost
			}
		}
	}
	return best
}

// shortDecimal rounds a step to five digits, and returns those and their power of ten.
func shortDecimal(step float64) (power, digits float64) {
	for _, power = range powersOfTen {
		if float64(step*power) >= 1e4 {
			break
		}
	}
	return power, math.Round(float64(step * power))
}

// correctionBits is about what the corrections of f.values would take.
func (f *Finder) correctionBits(e kernel.Element, s kernel.FloatScale) (total int) {
	inverse := s.Inverse()
	for _, x := range f.values {
		k := s.Unrounded(x, inverse)
		cost := 8 * e.Size
		if math.Abs(k) < maxInteger {
			cost = min(2*bitsOf(e.Signed(e.Bits(x)-e.Bits(s.Value(kernel.Nearest(k))))), cost)
		}
		total += cost
	}
	return total
}
