package huffman

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

var (
	kernels   = kernel.Best()
	usualFast = Shape{Pass: 110, Leaf: 64}
)

// anyCounts have two or more symbols, from even to very uneven, and fit in a block.
var anyCounts = rapid.Custom(func(t *rapid.T) *Counts {
	var counts Counts
	total, spread := uint32(0), rapid.IntRange(0, 15).Draw(t, "spread")
	for _, symbol := range rapid.SliceOfNDistinct(rapid.Byte(), rapid.IntRange(2, 150).Draw(t, "least"), 256, rapid.ID).Draw(t, "symbols") {
		counts[symbol] = 1 + min(rapid.Uint32Range(0, 1<<spread).Draw(t, "count"), 1<<17-256-total)
		total += counts[symbol] - 1
	}
	return &counts
})

// anyCode is optimal, or has any shape.
func anyCode(t *rapid.T, counts *Counts) *Code {
	var c Code
	if shape := (Shape{rapid.IntRange(0, 400).Draw(t, "pass"), rapid.IntRange(0, 200).Draw(t, "leaf")}); shape.Pass < 20 {
		c.Build(counts)
	} else {
		new(Shaper).Build(kernels, &c, counts, rapid.IntRange(1, 32<<10).Draw(t, "segment"), shape)
	}
	return &c
}

func bitsFor(c *Code, counts *Counts) (bits int) {
	for symbol, count := range counts {
		bits += int(count) * int(c.lengths[symbol])
	}
	return bits
}

func countsOf(data []byte) *Counts {
	var counts Counts
	for _, b := range data {
		counts[b]++
	}
	return &counts
}

func TestCodesAreCompleteAndCoverTheirSymbols(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := anyCounts.Draw(t, "counts")
		c, space := anyCode(t, counts), 0
		codes := c.Strings()
		for symbol, length := range c.lengths {
			if length > MaxLength || length == 0 && counts[symbol] > 0 || len(codes[symbol]) != int(length) {
				t.Fatalf("symbol %d occurs %d times, and has %d bits: %q", symbol, counts[symbol], length, codes[symbol])
			}
			space += codeSpace[length]
		}
		slices.Sort(codes[:])
		if space != 1<<MaxLength {
			t.Fatalf("the codes take %d of %d strings", space, 1<<MaxLength)
		}
		for i, code := range codes[:255] {
			if code != "" && strings.HasPrefix(codes[i+1], code) {
				t.Fatalf("%s begins %s", code, codes[i+1])
			}
		}
	})
}

func TestBuildIsOptimalWhereTheLimitAllows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := anyCounts.Draw(t, "counts")
		type subtree struct{ weight, height int }
		var forest []subtree
		for _, count := range counts {
			if count > 0 {
				forest = append(forest, subtree{int(count), 0})
			}
		}
		fewest := 0
		for len(forest) > 1 {
			slices.SortStableFunc(forest, func(a, b subtree) int { return a.weight - b.weight })
			joined := subtree{forest[0].weight + forest[1].weight, 1 + max(forest[0].height, forest[1].height)}
			forest, fewest = append(forest[2:], joined), fewest+joined.weight
		}
		var c Code
		c.Build(counts)
		if got := bitsFor(&c, counts); got > fewest+fewest/100 || got != fewest && forest[0].height <= MaxLength {
			t.Fatalf("%d bits, where a tree of height %d takes %d", got, forest[0].height, fewest)
		}
	})
}

func TestOneSymbolHasNoCode(t *testing.T) {
	var optimal, shaped Code
	optimal.Build(&Counts{200: 5})
	new(Shaper).Build(kernels, &shaped, &Counts{200: 5}, 5, usualFast)
	for _, c := range []*Code{&optimal, &shaped} {
		if symbol, only := c.Only(); symbol != 200 || !only {
			t.Errorf("Only gives %d, %v", symbol, only)
		}
	}
}

func TestATableReadsBackOnlyWhole(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anyCode(t, anyCounts.Draw(t, "counts"))
		table := c.AppendTable(nil)
		var got Code
		if n, err := got.ReadTable(append(table, "more"...)); err != nil || n != len(table) || got != *c {
			t.Fatalf("read %d bytes of %d: %v", n, len(table), err)
		}
		if _, err := got.ReadTable(table[:len(table)-1]); err == nil {
			t.Fatal("a table without its last byte is read")
		}
	})
}

func TestNodesTakeTheCodesBitsAndDecode(t *testing.T) {
	e, d := Encoder{Kernels: kernels}, Decoder{Kernels: kernels}
	rapid.Check(t, func(t *rapid.T) {
		counts := anyCounts.Draw(t, "counts")
		var plain []int
		for _, count := range counts {
			plain = append(plain, int(count))
		}
		c, src := anyCode(t, counts), synth.Shuffled(plain, 1)
		encoding := &Encoding{Code: *c}
		e.Prepare(encoding)
		nodes, ok := e.Encode(nil, src, encoding, 2*len(src)+256)
		if padding := 8*len(nodes) - bitsFor(c, counts); !ok || padding < 0 || padding > 7*2*maxLeaves {
			t.Fatalf("%d bytes for %d bits", len(nodes), bitsFor(c, counts))
		}
		if _, ok := e.Encode(nil, src, encoding, len(nodes)-1); ok {
			t.Fatal("the limit is passed")
		}
		if _, err := d.ReadTable(new(Decoding), c.AppendTable(nil)); err != nil {
			t.Fatal(err)
		}
		got := make([]byte, len(src))
		if _, err := d.Decode(got, slices.Grow(nodes, kernel.Slack)); err != nil || !bytes.Equal(got, src) {
			t.Fatalf("other bytes, or %v", err)
		}
	})
}

// passesFor counts the inner nodes that the symbols go through.
func passesFor(c *Code, counts *Counts) (passes int) {
	t := treeBuilder{tree: new(tree)}
	for _, l := range t.group(nil, c) {
		for _, symbol := range t.symbols[l.first:][:1<<l.bits] {
			passes += int(counts[symbol]) * int(l.depth)
		}
	}
	return passes
}

func TestShapingSavesPassesAtItsPrice(t *testing.T) {
	const n = 32 << 10
	for name, data := range map[string][]byte{"text": synth.Text(n, 1), "log": synth.Log(n, 1), "prose": synth.Prose(n, 1)} {
		var optimal, shaped Code
		counts := countsOf(data)
		optimal.Build(counts)
		new(Shaper).Build(kernels, &shaped, counts, n, usualFast)
		saved, paid := passesFor(&optimal, counts)-passesFor(&shaped, counts), bitsFor(&shaped, counts)-bitsFor(&optimal, counts)
		if saved < n/8 || paid > 8*n/100 {
			t.Errorf("%s: %.2f passes less for %.3f bits more, per byte", name, float64(saved)/n, float64(paid)/n)
		}
	}
}

func TestShapingLeavesPowersOfTwoAlone(t *testing.T) {
	var c Code
	counts := &Counts{'a': 16000, 8000, 4000, 4000}
	new(Shaper).Build(kernels, &c, counts, 32000, usualFast)
	if bitsFor(&c, counts) != 56000 {
		t.Errorf("the lengths are %v", c.lengths['a':'e'])
	}
}

func TestASampleGetsEverySymbolOfItsSource(t *testing.T) {
	counter := Counter{Kernels: kernels}
	for _, kind := range synth.Kinds {
		var sample Counts
		src := kind.Make(30001, 1)
		src[len(src)-1] = 0xF7
		exact := countsOf(src)
		counter.Count(&sample, src, 1)
		if sample != *exact {
			t.Errorf("%s: a stride of 1 does not count exactly", kind.Name)
		}
		counter.Count(&sample, src, 19)
		sample.AddMissed(kernels, src, new(kernel.ByteSet), FewMissing)
		for symbol, count := range exact {
			if count > 0 && sample[symbol] == 0 {
				t.Errorf("%s: the sample lacks %d", kind.Name, symbol)
			}
		}
	}
}

func TestEstimateIsNearTheEntropy(t *testing.T) {
	for _, kind := range synth.Kinds {
		const n = 100000
		counts, want := countsOf(kind.Make(n, 1)), 0.0
		for _, count := range counts {
			want += float64(count) * math.Log2(n/float64(max(count, 1)))
		}
		if got := counts.Estimate(kernels); got.Total != n || math.Abs(float64(got.Bits)-want) > n/50 {
			t.Errorf("%s: %+v, want %.0f bits", kind.Name, got, want)
		}
	}
}
