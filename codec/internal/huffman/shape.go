package huffman

import (
	"math"
	"math/bits"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// A symbol takes one pass for each inner node above its leaf, so the shortest code
// is not the fastest. Shaping puts symbols of about one count in tall leaves, and
// gives those a Huffman code. It changes nothing but the lengths.
//
// Build sorts the symbols (shape_sort.go), cuts them into groups (shape_groups.go), gives
// the groups lengths, and judges the result.

// A Shape says what speed may cost.
type Shape struct {
	// Pass is the 1024ths of a bit that one pass less over a symbol is worth.
	Pass int
	// Leaf is the bits that one leaf less is worth, in each segment.
	Leaf int
}

// A Shaper holds the working memory for shaping.
type Shaper struct {
	present int
	order   [256]byte // the symbols, commonest first, and then those that do not occur
	// weights sums the counts before each place in that order.
	weights [256 + 1]uint32

	pass, leaf int64 // as costs
	costs      [256 + 1]int64
	heights    [256]uint8
	groups     [256]group
	entries    [256]entry
}

// A group is a leaf's symbols: 1<<height of them from a place in the order.
type group struct {
	height uint8
	weight uint32
}

// A cost is a count times a length, with kernel.LogBits after the point.
const oneBit = 1 << kernel.LogBits

// A try is one way to choose groups. Depths are whole numbers, and the choice only
// estimates them, so no one try suits all counts.
type try struct {
	passQuarters int64 // how many quarters of a pass's price it heeds
	tilt         int64 // in 1024ths: where a group's ideal depth is rounded to the next
}

// tries go from the fastest codes to the shortest. The first serves text and most planes.
// The others are for a few dominant symbols, as in a genome or the high bytes of small
// deltas, where one badly rounded depth costs much.
var tries = [...]try{{4, evenTilt}, {2, shallowTilt}, {1, deepTilt}, {0, evenTilt}}

const (
	// evenTilt is 1/ln 2, at which rounding a depth up or down wastes as much.
	evenTilt, shallowTilt, deepTilt = 1477, 1100, 1900
	// A code is good enough, and ends the tries, if it is within so many eighths of one pass's
	// price for each symbol of the entropy, and tryBits for each segment: a try's own time.
	enoughEighths = 5
	tryBits       = 900
	// shortSegment is the size below which the prices for each segment fall. In small files, a
	// few bytes are a large share.
	shortSegment = 16 << 10
	// dominanceCost is the price, in bits, of the square of what a group has above half of all
	// counts. It cannot have less than one bit, as the zeros of a sparse plane would deserve.
	dominanceCost = oneBit * 3 / 4
	// A group that starts at a place has more than 1/minGroupDivisor of that many symbols, and
	// places have placeBits significant bits. Among rare symbols, finer choices gain nothing.
	minGroupDivisor = 16
	placeBits       = 3
)

// Build sets c to a fast code for counts, which are not all zero and stand for
// segments of n bytes. Symbols that do not occur may get a code, to fill a leaf.
// If Only then reports true, c is no code.
func (s *Shaper) Build(k *kernel.Set, c *Code, counts *Counts, n int, shape Shape) {
	t := k.Tally((*kernel.Counts)(counts))
	s.sort(counts, t.Total)
	c.end = int(s.order[0]) + 1
	c.alone = s.present < 2
	if c.alone {
		return
	}
	total := int64(s.weights[s.present])
	perSegment := func(bits int) int64 { return int64(bits) * total * oneBit / int64(max(n, shortSegment)) }
	s.pass = int64(shape.Pass)
	s.leaf = perSegment(shape.Leaf)

	var best lengthCounts
	bestCost := int64(math.MaxInt64)
	tryPrice := tryBits * total * oneBit / int64(n)
	enough := s.shortest(t) + total*s.pass*enoughEighths/8 + tryPrice
	for _, try := range tries {
		perLength := s.lengths(s.chooseGroups(s.pass*try.passQuarters/4, try.tilt))
		length, time := s.judge(&perLength)
		if length+time < bestCost {
			best, bestCost = perLength, length+time
		}
		if length < enough {
			break
		}
	}

	clear(c.lengths[:])
	symbols := s.order[:]
	for length, count := range best {
		for _, symbol := range symbols[:count] {
			c.lengths[symbol] = uint8(length)
		}
		symbols = symbols[count:]
	}
	c.finish()
}

// shortest returns a length that no code beats: the entropy, but with a whole bit
// for a symbol that has more than half of all.
func (s *Shaper) shortest(t kernel.Tally) int64 {
	times := func(x uint32) int64 { return int64(x) * int64(kernel.Log2(x)) }
	top := s.weights[1]
	if top > t.Total/2 {
		return int64(t.Total)*oneBit + times(t.Total-top) + times(top) - int64(t.Logs)
	}
	return times(t.Total) - int64(t.Logs)
}

// lengths gives the groups a Huffman code, and counts the symbols of each length.
func (s *Shaper) lengths(groups []group) (perLength lengthCounts) {
	if len(groups) == 1 {
		perLength[groups[0].height] = 1 << groups[0].height
		return perLength
	}
	// No symbol counts as rarer than floor, which rises until no code is too long.
	for floor := s.weights[s.present] >> MaxLength; ; floor = 2*floor + 1 {
		sorted := s.entries[:len(groups)]
		for i, g := range groups {
			weight := max(g.weight, floor<<g.height)
			e := entry(weight<<8) | entry(g.height) // the height takes the place of a symbol
			at := len(groups) - 1 - i
			for ; at+1 < len(groups) && sorted[at+1] < e; at++ { // an insertion sort, as they come nearly in order
				sorted[at] = sorted[at+1]
			}
			sorted[at] = e
		}
		perDepth, ok := countLengths(sorted)
		perLength = lengthCounts{}
		for depth := MaxLength; depth > 0 && ok; depth-- {
			for _, e := range sorted[:perDepth[depth]] {
				if length := depth + int(e.index()); length <= MaxLength {
					perLength[length] += 1 << e.index()
				} else {
					ok = false
				}
			}
			sorted = sorted[perDepth[depth]:]
		}
		if ok {
			return perLength
		}
	}
}

// judge returns what a code costs in bits, and in time.
func (s *Shaper) judge(perLength *lengthCounts) (length, time int64) {
	first := 0
	for l, count := range perLength {
		if count == 0 {
			continue
		}
		weight := int64(s.weights[min(first+count, s.present)] - s.weights[min(first, s.present)])
		passes := 0
		for left := count; left > 0; time += s.leaf { // as tree.group cuts them
			height := min(bits.Len(uint(left))-1, kernel.MaxFieldBits)
			passes += (l - height) << height
			left -= 1 << height
		}
		length += weight * int64(l) * oneBit
		time += weight * int64(passes) * s.pass / int64(count)
		first += count
	}
	return length, time
}
