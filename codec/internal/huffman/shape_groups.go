package huffman

import (
	"math"
	"math/bits"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// A start is a place in the order at which a group may start. Among the rare symbols, a few places are enough.
type start struct {
	place uint8
	// heights has a bit for each height that ends the group at another start.
	heights uint8
}

// starts go from the last place to the first.
var starts = listStarts()

func listStarts() (all []start) {
	for place := 255; place >= 0; place-- {
		s := start{place: uint8(place)}
		for height := range kernel.MaxFieldBits + 1 {
			end := place + 1<<height
			isLargeEnough := 2<<height > 2*place/minGroupDivisor
			if isRound(place) && isRound(end) && end <= 256 && isLargeEnough {
				s.heights |= 1 << height
			}
		}
		if s.heights != 0 {
			all = append(all, s)
		}
	}
	return all
}

// isRound reports that a place has no more than placeBits significant bits.
func isRound(place int) bool {
	unit := 1 << max(bits.Len(uint(place))-placeBits, 0)
	return place%unit == 0
}

// floatLogBits is the number of bits after the point in the result of floatLog2.
const floatLogBits = 23

// floatLog2 is a rough binary logarithm, plus a constant that cancels in a difference. It is the bits of
// x as a float: the exponent is the whole part, and the mantissa stands in for the fraction.
func floatLog2(x uint32) int32 { return int32(math.Float32bits(float32(int32(x)))) }

// A choice is a cost, with a height in its low bits. So one min finds the cheapest height, without a branch.
type choice int64

const heightBits = 3

func newChoice(cost int64, height int) choice { return choice(cost<<heightBits | int64(height)) }
func (c choice) cost() int64                  { return int64(c >> heightBits) }
func (c choice) height() uint8                { return uint8(c % (1 << heightBits)) }

// chooseGroups finds the cheapest groups by dynamic programming, from the last place back.
//
// A group's depth in the tree is not known yet. It is taken to be the logarithm of the group's share of
// all counts, rounded to a whole number, and the group pays for the share of the tree that this depth
// takes. tilt, in 1024ths, moves the point at which the depth is rounded.
func (s *Shaper) chooseGroups(pass, tilt int64) []group {
	total := s.weights[s.present]
	wholeTree := int64(total) * (oneBit + pass) * tilt >> 10
	rootLog := floatLog2(uint32(int64(total) * tilt >> 10))
	for _, at := range starts {
		first := int(at.place)
		if first >= s.present {
			s.costs[first] = 0
			continue
		}
		best := choice(math.MaxInt64)
		for heights := at.heights; heights != 0; heights &= heights - 1 {
			height := bits.TrailingZeros8(heights) % 8 // the remainders here spare the compiler's range checks
			end := first + 1<<height
			weight := s.weights[min(end, s.present)] - s.weights[first]
			minDepth := int32(min(total-weight, 1)) // only a group of all symbols can be the root
			depth := int64(max((rootLog-floatLog2(weight))>>floatLogBits, minDepth))
			perSymbol := int64(height)*oneBit + depth*(oneBit+pass)
			cost := s.costs[end] + int64(weight)*perSymbol + wholeTree>>(depth%64) + s.leaf
			if over := 2*int64(weight) - int64(total); over > 0 && depth > 0 {
				cost += over * over / int64(total) * dominanceCost
			}
			best = min(best, newChoice(cost, height))
		}
		s.costs[first] = best.cost()
		s.heights[first] = best.height()
	}
	groups := s.groups[:0]
	for first := 0; first < s.present; first += 1 << s.heights[first] {
		height := s.heights[first]
		end := min(first+1<<height, s.present)
		groups = append(groups, group{height, s.weights[end] - s.weights[first]})
	}
	return groups
}
