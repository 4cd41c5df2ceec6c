package huffman

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// MaxLength is the length of the longest code, in bits.
const MaxLength = 14

// A Code gives each of two or more symbols a length, such that the codes of
// those lengths use up every string of bits.
type Code struct {
	lengths [256]uint8 // by symbol; 0 for those without a code
	end     int        // follows the last symbol
	alone   bool
}

// Only reports whether counts held just one symbol, and which.
func (c *Code) Only() (symbol byte, ok bool) { return byte(c.end - 1), c.alone }

// finish follows the setting of all lengths.
func (c *Code) finish() {
	for c.end, c.alone = len(c.lengths), false; binary.LittleEndian.Uint64(c.lengths[c.end-8:]) == 0; {
		c.end -= 8
	}
	c.end -= bits.LeadingZeros64(binary.LittleEndian.Uint64(c.lengths[c.end-8:])) / 8
}

// weightBits is as much of a weight as two sorting passes cover.
const weightBits = 12

// An entry is a symbol's weight, above 8 bits that say whose it is.
type entry uint32

func (e entry) weight() uint32 { return uint32(e >> 8) }
func (e entry) index() uint8   { return uint8(e) }

// Build sets c to a Huffman code for counts, which are not all zero and add up to
// less than 1<<24. It is optimal unless that would take a code longer than
// MaxLength; then the rarest symbols count as commoner. If Only reports true, c is no code.
func (c *Code) Build(counts *Counts) {
	var entries [256]entry
	size := 0
	for first := 0; first < len(counts); first += 8 {
		eight := (*[8]uint32)(counts[first:])
		if eight[0]|eight[1]|eight[2]|eight[3]|eight[4]|eight[5]|eight[6]|eight[7] == 0 {
			continue // short streams use few of the values
		}
		for i, count := range eight {
			entries[uint8(size)] = entry(count<<8) | entry(first+i)
			size += int(-count >> 31)
		}
	}
	c.end, c.alone = int(entries[0].index())+1, size < 2
	if c.alone {
		return
	}
	sorted := entries[:size]
	sortByWeight(sorted)
	perLength, ok := countLengths(sorted)
	if !ok {
		perLength = countLimitedLengths(sorted)
	}
	clear(c.lengths[:])
	c.assign(sorted, &perLength)
	c.finish()
}

// countLimitedLengths raises the weights of the rarest symbols until no code is too long.
func countLimitedLengths(sorted []entry) lengthCounts {
	var total uint32
	for _, e := range sorted {
		total += e.weight()
	}
	for floor := max(total>>(MaxLength+1), 2); ; floor += floor / 2 {
		for i := 0; i < len(sorted) && sorted[i].weight() < floor; i++ {
			sorted[i] = entry(floor<<8) | entry(sorted[i].index())
		}
		if perLength, ok := countLengths(sorted); ok {
			return perLength
		}
	}
}

// sortByWeight is a stable radix sort. Few are too heavy for it, and they are sorted apart.
func sortByWeight(entries []entry) {
	const digit, mask = weightBits / 2, 1<<(weightBits/2) - 1
	key := func(e entry) uint32 { return min(e.weight(), 1<<weightBits-1) }
	var low, high [mask + 1]uint32
	for _, e := range entries {
		low[key(e)&mask]++
		high[key(e)>>digit&mask]++
	}
	var lowStart, highStart uint32
	for i := range low {
		low[i], lowStart = lowStart, lowStart+low[i]
		high[i], highStart = highStart, highStart+high[i]
	}
	var between [256]entry
	for _, e := range entries {
		slot := &low[key(e)&mask]
		between[uint8(*slot)] = e
		*slot++
	}
	for _, e := range between[:len(entries)] {
		slot := &high[key(e)>>digit&mask]
		entries[*slot] = e
		*slot++
	}
	slices.Sort(entries[high[mask-1]:])
}

// lengthCounts holds the number of codes of each length.
type lengthCounts [MaxLength + 1]int

// countLengths is Huffman's algorithm with two queues: the leaves, and the
// inner nodes, which are made in order of weight. It fails if a code would be
// longer than MaxLength.
func countLengths(sorted []entry) (perLength lengthCounts, ok bool) {
	const exhausted = 1 << 31
	var leaves, inner [257]uint32
	var parents [256]uint8 // of inner nodes
	for i, e := range sorted {
		leaves[i] = e.weight()
	}
	leaves[len(sorted)] = exhausted
	root := len(sorted) - 2
	nextLeaf, nextInner := 0, 0
	for node := 0; node <= root; node++ {
		inner[node] = exhausted
		var weight uint32
		for range 2 {
			leaf, other := leaves[nextLeaf], inner[nextInner]
			weight += min(leaf, other)
			// Written without a branch, which would be unpredictable. A parent
			// noted too early is overwritten when the node is really taken.
			takeInner := int(uint64(int64(other)-int64(leaf)) >> 63)
			parents[nextInner] = uint8(node)
			nextLeaf, nextInner = nextLeaf+1-takeInner, nextInner+takeInner
		}
		inner[node] = weight
	}

	// An inner node takes the place of a leaf and offers two below it.
	var depths [256]uint8
	perLength[1] = 2
	for node := root - 1; node >= 0; node-- {
		depth := depths[parents[node]] + 1
		if depth >= MaxLength {
			return perLength, false
		}
		depths[node] = depth
		perLength[depth]--
		perLength[depth+1] += 2
	}
	return perLength, true
}

// assign hands out the longest codes to the lightest symbols.
func (c *Code) assign(sorted []entry, perLength *lengthCounts) {
	for length := MaxLength; length > 0; length-- {
		for _, e := range sorted[:perLength[length]] {
			c.lengths[e.index()] = uint8(length)
		}
		sorted = sorted[perLength[length]:]
	}
}
