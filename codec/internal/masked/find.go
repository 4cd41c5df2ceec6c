package masked

import (
	"encoding/binary"
	"math/bits"

	"github.com/hzip/hzip/codec/internal/kernel"
)

const (
	// A step is whole elements of each size, and its bits fit a word with those of one more element.
	step = 48
	// The sample is snippets that start at multiples of step, so it has the block's phase.
	snippet, snippets = 4 * step, 16
	// MinBlock is the size of the smallest block that is searched.
	MinBlock = snippet * snippets
	// tieBreaker is how many bytes of the block decide between phases that do equally well on the sample.
	tieBreaker = 512 * step
	// distances is how many later snippets each snippet is compared with, to find a fill value.
	distances = 3
	// voters is how many of the values that two snippets share vote on the fill.
	voters = 12
)

// A Finder holds the working memory for the search. The zero value is ready.
type Finder struct {
	kernels *kernel.Set
	src     []byte
	sample  [snippets * snippet]byte
	differs [snippets*snippet/8 + 8]byte
	parts   Parts
}

// Found is a mask that a search has found.
type Found struct {
	Mask
	// IsSure says that it is likely to beat any plan without a mask.
	IsSure bool
}

// Find appends the masks that promise to leave out enough of src, whose elements have that size.
func (f *Finder) Find(masks []Found, k *kernel.Set, src []byte, size int) []Found {
	if len(src) < MinBlock {
		return masks
	}
	f.kernels, f.src = k, src
	defer func() { f.src = nil }()
	for i := range snippets {
		at := kernel.SamplePlace(i, len(src)-snippet) / step * step
		copy(f.sample[i*snippet:], src[at:at+snippet])
	}
	const n = len(f.sample)
	fill, kept := f.findFill(size)
	if fill.LeavesEnoughOut(kept, n) && f.liesInRuns(fill) {
		masks = append(masks, Found{fill, fill.isSure(kept, n)})
	}
	// A background repeats too, and the fill serves it better. So enough of the other elements must repeat.
	repeats, fewer := f.findRepeats(size)
	if !repeats.LeavesEnoughOut(fewer, kept) {
		return masks
	}
	if single, fewest := f.findRepeats(1); fewest < fewer { // runs of single bytes pass for elements of any size
		repeats, fewer = single, fewest
	}
	return append(masks, Found{repeats, repeats.isSure(fewer, n)})
}

// liesInRuns is true for any fill of several bytes. The zeros in the tables of programs lie in no
// runs, and save too little for their time.
func (f *Finder) liesInRuns(fill Mask) bool {
	if fill.Size > 1 {
		return true
	}
	runs := Mask{Masking: kernel.Masking{Size: 8, Fill: fill.Fill * 0x0101010101010101}}
	return leavesOut(f.parts.CountKept(f.kernels, f.sample[:], runs), len(f.sample), leastInRuns)
}

// compare compares each byte of the sample with the byte at that distance after it. It returns how many steps it has compared.
func (f *Finder) compare(distance int) (steps int) {
	f.kernels.Differ(f.differs[:], f.sample[distance:], f.sample[:])
	return (len(f.sample) - distance - 8) / step
}

// equalElements has a bit for each byte of the i-th step from which on size bytes have been equal.
func (f *Finder) equalElements(i, size int) uint64 {
	equal := ^binary.LittleEndian.Uint64(f.differs[i*step/8:])
	for length := 1; length < size; length *= 2 {
		equal &= equal >> min(length, size-length)
	}
	return equal & (1<<step - 1)
}

// findRepeats returns the mask for elements that equal the one before, and how many bytes of the sample it keeps.
func (f *Finder) findRepeats(size int) (best Mask, kept int) {
	best.Masking = kernel.Masking{Size: size, Repeats: true}
	inAnyPhase := 0
	for i := range f.compare(size) {
		inAnyPhase += bits.OnesCount64(f.equalElements(i, size))
	}
	if !best.LeavesEnoughOut(len(f.sample)-size*inAnyPhase, len(f.sample)) {
		return best, len(f.sample)
	}
	return f.bestPhase(size, func(head int) Mask { return Mask{Masking: best.Masking, Head: head} })
}

// findFill returns the mask for the commonest element, and how many bytes of the sample it keeps.
func (f *Finder) findFill(size int) (best Mask, kept int) {
	best.Size = size
	start, found := f.findCommon(best)
	if !found {
		return best, len(f.sample)
	}
	// The bytes just before a fill may be steady too, so the true one may start a little later.
	best, kept = f.bestPhase(size, func(later int) Mask {
		at := start + later
		return Mask{Masking: kernel.Masking{Size: size, Fill: fillAt(f.sample[at:], size)}, Head: at % size}
	})
	// If -1 is about as common, it serves better: the integers that it leaves may have no sign.
	minusOne := best
	minusOne.Fill = ^uint64(0) >> (64 - 8*size)
	if keptOfIt := f.parts.CountKept(f.kernels, f.sample[:], minusOne); keptOfIt < kept+(len(f.sample)-kept)/3 {
		return minusOne, keptOfIt
	}
	return best, kept
}

// bestPhase tries a mask in each of size phases. It returns the mask that keeps the fewest bytes of the sample, and that count.
func (f *Finder) bestPhase(size int, maskFor func(int) Mask) (best Mask, fewest int) {
	// Each phase must have as many elements.
	count := func(src []byte, m Mask) int { return f.parts.CountKept(f.kernels, src[:len(src)-step+m.Head], m) }
	stretch := f.src[max(len(f.src)-tieBreaker, 0)/2/step*step:]
	stretch = stretch[:min(len(stretch)/step*step, tieBreaker)]
	seams := snippets * size // an element that spans two snippets is mostly kept
	inStretch := -1          // of the best, once it is known
	for i := range size {
		m := maskFor(i)
		switch kept := count(f.sample[:], m); {
		case i == 0 || kept < fewest-seams:
			best, fewest, inStretch = m, kept, -1
		case kept <= fewest+seams:
			if inStretch < 0 {
				inStretch = count(stretch, best)
			}
			if rival := count(stretch, m); rival < inStretch || rival == inStretch && kept < fewest {
				best, fewest, inStretch = m, kept, rival
			}
		}
	}
	return best, fewest + fewest*step/len(f.sample)
}

// findCommon returns a place in the sample whose value occurs far from there too, as that of smooth data seldom does.
func (f *Finder) findCommon(m Mask) (at int, found bool) {
	var room [voters]int
	places, pairs, compared := room[:0], 0, 0
	for distance := snippet; distance <= distances*snippet && len(places) < voters; distance += snippet {
		lastSnippet := -1
		for i := range f.compare(distance) {
			equal := f.equalElements(i, m.Size)
			compared += step
			pairs += bits.OnesCount64(equal)
			if equal != 0 && len(places) < voters && i*step/snippet > lastSnippet {
				places = append(places, i*step+bits.TrailingZeros64(equal))
				lastSnippet = i * step / snippet
			}
		}
	}
	if least := m.leastFraction(); pairs*m.Size*wholeBlock*wholeBlock < compared*least*least { // pairs go by the square of a fraction
		return 0, false
	}
	at, _ = commonest(f.sample[:], places, m.Size)
	return at, true
}

// commonest looks at the elements at some places of src. It returns a place with the commonest element, and how many places have it.
func commonest(src []byte, places []int, size int) (best, mostVotes int) {
	for _, place := range places {
		votes, value := 0, fillAt(src[place:], size)
		for _, other := range places {
			if fillAt(src[other:], size) == value {
				votes++
			}
		}
		if votes > mostVotes {
			best, mostVotes = place, votes
		}
	}
	return best, mostVotes
}

// ForMost returns the mask for a value that about half of some elements have, or more. There must be at least one.
func ForMost(elements []byte, size int) (Mask, bool) {
	var places [voters]int
	for i := range places {
		places[i] = kernel.SamplePlace(i, len(elements)/size) * size
	}
	at, votes := commonest(elements, places[:], size)
	return Mask{Masking: kernel.Masking{Size: size, Fill: fillAt(elements[at:], size)}}, 2*votes >= voters
}
