package scaled

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// sampleSize is how many numbers decide a scale.
const sampleSize = 64

// A Finder holds the block that is searched, and the memory for its samples. The zero value is ready.
type Finder struct {
	src    []byte
	limit  int       // the size that a scale must beat
	values []float64 // distinct and sorted
	gaps   []float64
	whole  []int64
}

// place returns the offset of the i-th number of a sample.
func (f *Finder) place(format Format, i int) int {
	return format.Head + kernel.SamplePlace(i, len(f.src)-format.Head-format.Size)&^(format.Size-1)
}

func (f *Finder) load(format Format, i int) uint64 { return format.Load(f.src[f.place(format, i):]) }

// A verdict counts the numbers that speak for a candidate and against it. It gives up early, as nearly all guesses are wrong.
type verdict struct{ pro, contra int }

// add reports whether the candidate may still hold. A header or a few odd values must not refute it.
func (v *verdict) add(fits bool) bool {
	const tolerated = 3
	if fits {
		v.pro++
	} else {
		v.contra++
	}
	return v.contra <= tolerated+v.pro
}

func (v *verdict) holds() bool { return v.pro >= minDistinct && v.pro > 2*v.contra }

// minDistinct is the fewest different numbers from which a scale is guessed.
const minDistinct = 4

// looksLikeFloats reports that the sample's numbers have the size of measurements. Misread bytes have any exponent.
func (f *Finder) looksLikeFloats(format Format) bool {
	var v verdict
	var lastOdd uint64
	for i := range sampleSize / 2 {
		number := f.load(format, i)
		if x := format.Float(number); x == 0 || number == lastOdd { // a fill value counts once
			continue
		} else if !isMeasurement(x, format.Size) {
			lastOdd = number
			if !v.add(false) {
				return false
			}
		} else {
			v.add(true)
		}
	}
	return v.pro > v.contra
}

func isMeasurement(x float64, size int) bool {
	if size == 4 {
		return math.Abs(x) > 0x1p-32 && math.Abs(x) < 0x1p40
	}
	return math.Abs(x) > 0x1p-64 && math.Abs(x) < 0x1p64
}

// sortFloats fills f.values from a sample of n floats.
func (f *Finder) sortFloats(format Format, n int) {
	f.values = f.values[:0]
	for i := range n {
		if x := format.Float(f.load(format, i)); x == 0 || isMeasurement(x, format.Size) {
			f.values = append(f.values, x+0) // which turns -0 into 0
		}
	}
	slices.Sort(f.values)
	f.values = slices.Compact(f.values)
}

// outlierDistance is how many times the spread of the other values a fill value, such as -9999, lies
// from them. As an integer it would cost two large deltas each time.
const outlierDistance = 8

// dropOutliers takes such a value from each end of f.values. It returns bounds that shut those out.
func (f *Finder) dropOutliers() (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	v := f.values
	if len(v) < minDistinct+2 {
		return low, high
	}
	last := len(v) - 1
	limit := float64(outlierDistance * (v[last-1] - v[1]))
	if v[last]-v[last-1] > limit {
		high = (v[last] + v[last-1]) / 2
		f.values = f.values[:last]
	}
	if v[1]-v[0] > limit {
		low = (v[0] + v[1]) / 2
		f.values = slices.Delete(f.values, 0, 1)
	}
	return low, high
}

// integerAt returns the integer for the number at an offset, and its correction.
func (f *Finder) integerAt(s *Scale, d divider, offset int) (k int64, correction int) {
	number := s.Load(f.src[offset:])
	if !s.IsFloat {
		if k, ok := d.divide(s.Signed(number - s.First)); ok {
			return k, 0
		}
		return 0, kernel.Misfit
	}
	unrounded := s.Floats.Unrounded(s.Float(number), s.Floats.Inverse())
	if inRange := unrounded >= s.Low && unrounded <= s.High; !inRange {
		return 0, kernel.Misfit
	}
	nearest := kernel.Nearest(unrounded)
	difference := s.Signed(number - s.Bits(s.Floats.Value(nearest)))
	return int64(nearest), int(min(uint64(difference<<1^difference>>63), kernel.Misfit))
}

func bitsOf(x int64) int { return bits.Len64(uint64(max(x, -x))) }

// residualBits is a little less than a Huffman code spends on a residual: its bits, its sign and its length.
func residualBits(x int64) int { return bitsOf(x) + min(bitsOf(x), 2) }

// estimate returns an optimistic size for the block under s.
func (f *Finder) estimate(s *Scale) int {
	record := s.Columns * s.Size
	const samples = sampleSize / 2
	var d divider
	if !s.IsFloat {
		d = newDivider(s)
	}
	var others int
	var oneDelta, twoDeltas int
	var lastMisfit uint64
	for i := range samples {
		offset := f.place(s.Format, i)
		k, correction := f.integerAt(s, d, offset)
		if correction == kernel.Misfit {
			if number := s.Load(f.src[offset:]); number != lastMisfit {
				others += 8 * s.Size
				lastMisfit = number
			}
			continue
		}
		others += bitsOf(int64(correction))
		before := [2]int64{k, k}
		for j := range before {
			if earlier := offset - (j+1)*record; earlier >= 0 {
				if k, correction := f.integerAt(s, d, earlier); correction != kernel.Misfit {
					before[j] = k
				}
			}
		}
		oneDelta += residualBits(k - before[0])
		twoDeltas += residualBits(k - 2*before[0] + before[1])
	}
	return (others + min(oneDelta, twoDeltas)) * s.count(len(f.src)) / (8 * samples)
}
