package block

import (
	"cmp"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

// holding returns an encoder that has taken src as the first block of a batch, and has not chosen yet.
func holding(src []byte, level int) *Encoder {
	e := NewEncoder(kernel.Best())
	e.begin(level)
	e.source.lz.Begin(len(src), e.level.lz.Parse)
	e.source.lz.Append(src)
	e.source.take(src)
	e.coder.begin(nil)
	return e
}

// gappyDecimals gives each search something to find.
func gappyDecimals() []byte {
	decimals := synth.Numbers{Size: 8}.Floats(MaxSize, 1, 150, func(k float64) float64 { return k / 100 })
	return synth.WithGaps(decimals, 1, synth.Noise(8, 1), 40)
}

func TestTheFinderRunsOnlyTheSearchesThatItIsAskedFor(t *testing.T) {
	for _, asked := range []searches{
		0, layoutSearch, layoutSearch | scaleSearch, layoutSearch | maskSearch, matchSearch, layoutSearch | maskSearch | keptMatchSearch,
	} {
		var used searches
		for _, c := range holding(gappyDecimals(), 7).finder.find(&request{searches: asked}) {
			used |= c.needs()
		}
		if used != asked {
			t.Errorf("asked for %07b, and got plans that need %07b", asked, used)
		}
	}
}

func TestCandidatesAreInOrderAndTheirEstimatesAreFair(t *testing.T) {
	for _, src := range [][]byte{gappyDecimals(), synth.Stereo(MaxSize, 1, 2), synth.Log(MaxSize, 1), smallIntegers(MaxSize, 8, binary.LittleEndian, 0, 1)} {
		e := holding(src, 7)
		candidates := e.finder.find(&request{searches: allSearches})
		if len(candidates) < 2 || !slices.IsSortedFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.bytes, b.bytes) }) {
			t.Errorf("the candidates are %+v", candidates)
		}
		for _, c := range candidates {
			if size := e.coder.code(c.plan); c.bytes < len(src) && distance(size, c.bytes) > size/5 {
				t.Errorf("%+v takes %d bytes", c, size)
			}
		}
	}
}

func TestTheKnownPlanIsNoCandidate(t *testing.T) {
	e := holding(synth.Stereo(MaxSize, 1, 2), defaultLevel)
	known := e.finder.find(&request{searches: quickSearches})[0].plan
	if again := e.finder.find(&request{searches: quickSearches, known: known, size: MaxSize / 2}); len(again) > 0 {
		t.Errorf("the finder offers %+v", again)
	}
}

func TestALayoutThatIsNoBetterPromisesNoSaving(t *testing.T) {
	e := holding(synth.Weights(MaxSize, 1, binary.LittleEndian), defaultLevel)
	known := e.finder.find(&request{searches: layoutSearch})[0].plan
	known.layout.Head += known.layout.Width
	const size = MaxSize * 9 / 10 // more than any estimate says
	if c := e.finder.find(&request{searches: layoutSearch, known: known, size: size})[0]; c.bytes < size-size/100 {
		t.Errorf("the same records promise %d bytes for %d", c.bytes, size)
	}
}

func TestFalseCopiesHideASmallCopyButNoLargeOne(t *testing.T) {
	weights := synth.Weights(2*MaxSize, 1, binary.LittleEndian)
	for _, c := range []struct {
		copied, falseCopies int
		isSeen              bool
	}{{0, 0, false}, {MaxSize / 6, 0, true}, {MaxSize / 6, MaxSize / 5, false}, {MaxSize, 3 * MaxSize / 4, true}} {
		e := NewEncoder(kernel.Best())
		e.batchSize(weights[:MaxSize], 7)
		next := slices.Concat(weights[:c.copied], weights[MaxSize+c.copied:])
		e.source.lz.Append(next)
		e.source.take(next)
		r := request{searches: copySearch, copies: c.falseCopies}
		e.finder.find(&r)
		if r.searches.has(matchSearch) != c.isSeen {
			t.Errorf("%+v: the searches were %07b", c, r.searches)
		}
	}
}
