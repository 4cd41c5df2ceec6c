package huffman

import "math/bits"

// MaxLength is the length of the longest code, in bits.
const MaxLength = 14

// A Code gives each of two or more symbols a length, such that the codes of
// those lengths use up every string of bits.
type Code struct {
	size    int
	symbols [256]byte // ascending
	lengths [256]uint8
}

// Only reports whether counts held just one symbol, and which.
func (c *Code) Only() (symbol byte, ok bool) { return c.symbols[0], c.size == 1 }

// weightBits is the precision to which counts are scaled: two sorting passes.
const weightBits = 14

// An entry is a symbol's weight, above its 8-bit index in a Code.
type entry uint32

func (e entry) weight() uint32 { return uint32(e >> 8) }
func (e entry) index() uint8   { return uint8(e) }

// Build sets c to a Huffman code for counts, which are not all zero. Symbols
// rarer than one in 2^rarest are treated as that common: it costs next to
// nothing and keeps the tree small. If Only then reports true, c is no code.
func (c *Code) Build(counts *Counts, rarest int) {
	var total uint32
	size := 0
	for symbol, count := range counts {
		c.symbols[uint8(size)] = byte(symbol)
		size += int(min(count, 1))
		total += count
	}
	if c.size = size; size < 2 {
		return
	}

	var entries [256]entry
	sorted := entries[:size]
	shift := max(bits.Len32(total)-weightBits, 0)
	for ; ; rarest-- {
		floor := max(total>>shift>>rarest, 1)
		// Those at the floor, often most, go in front and need no sorting.
		light, heavy := 0, size
		for i, symbol := range c.symbols[:size] {
			weight := max(counts[symbol]>>shift, floor)
			e, isHeavy := entry(weight<<8)|entry(i), int((floor-weight)>>31)
			entries[uint8(light)], entries[uint8(heavy-1)] = e, e
			light, heavy = light+1-isHeavy, heavy-isHeavy
		}
		sortByWeight(sorted[light:])
		if perLength, ok := countLengths(sorted); ok {
			c.assign(sorted, &perLength)
			return
		}
	}
}

// sortByWeight is a stable radix sort.
func sortByWeight(entries []entry) {
	const digit, mask = weightBits / 2, 1<<(weightBits/2) - 1
	var low, high [mask + 1]uint32
	for _, e := range entries {
		low[e.weight()&mask]++
		high[e.weight()>>digit&mask]++
	}
	var lowStart, highStart uint32
	for i := range low {
		low[i], lowStart = lowStart, lowStart+low[i]
		high[i], highStart = highStart, highStart+high[i]
	}
	var between [256]entry
	for _, e := range entries {
		slot := &low[e.weight()&mask]
		between[uint8(*slot)] = e
		*slot++
	}
	for _, e := range between[:len(entries)] {
		slot := &high[e.weight()>>digit&mask]
		entries[*slot] = e
		*slot++
	}
}

// lengthCounts holds the number of codes of each length.
type lengthCounts [MaxLength + 1]int

// countLengths is Huffman's algorithm with two queues: the leaves, and the
// inner nodes, which are born in order of weight. It fails if a code would be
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
