package rescue

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
)

// rescueAll returns the intact blocks of a stream, and the work of the walks.
func rescueAll(t rapid.TB, stream []byte) (blocks []string, work int64) {
	var in frame.Input
	in.Reset(bytes.NewReader(stream))
	r := NewRescuer(&in, nil, block.NewDecoder(kernel.Best()), frame.MaxTotal)
	for {
		_, plain, err := r.Next()
		if err == io.EOF {
			return blocks, r.verifier.budget.spent
		}
		if err != nil {
			t.Fatal(err)
		}
		if plain != nil {
			blocks = append(blocks, string(plain))
		}
	}
}

var itemSorts = []string{"frame headers", "block headers", "payloads", "indexes", "footers"}

// A damagedLog is a stream of short lines, with one bit changed in some share of the items of each sort.
type damagedLog struct {
	lines, linesInAFrame int
	framesStandAlone     bool
	shares               map[string]float64
	random               *rand.Rand
}

// mayHit reports whether it has changed the item.
func (d damagedLog) mayHit(sort string, stored []byte) bool {
	isHit := d.random.Float64() < d.shares[sort]
	if isHit {
		stored[d.random.IntN(len(stored))] ^= 1 << d.random.IntN(8)
	}
	return isHit
}

// build returns the stream, and the lines that are intact.
func (d damagedLog) build() (stream []byte, intact []string) {
	var b builder
	b.startFrame()
	b.endFrame()
	for line := 0; line < d.lines; {
		if d.framesStandAlone {
			b.chain.Reset(frame.Totals{})
		}
		b.startFrame()
		d.mayHit("frame headers", b.stream[len(b.stream)-frame.HeaderSize:])
		for range d.linesInAFrame {
			text := fmt.Sprintf("line %d\n", line)
			line++
			start := b.addBlock(text)
			payload := len(b.stream) - len(text)
			// Never both: they share one check, in which two like changes can cancel out.
			if !d.mayHit("block headers", b.stream[start:payload]) && !d.mayHit("payloads", b.stream[payload:]) {
				intact = append(intact, text)
			}
		}
		index := len(b.stream)
		b.endFrame()
		footer := len(b.stream) - frame.FooterSize
		d.mayHit("indexes", b.stream[index:footer])
		d.mayHit("footers", b.stream[footer:])
	}
	return b.stream, intact
}

// check wants the walks far within their budget, so that it costs no line.
func (d damagedLog) check(t rapid.TB) {
	stream, intact := d.build()
	got, work := rescueAll(t, stream)
	if work > int64(len(stream))*budgetPerByte/8 {
		t.Fatalf("%d bytes took the work of %d", len(stream), work)
	}
	if !slices.Equal(got, intact) {
		t.Fatalf("%d lines of %d were found", len(got), len(intact))
	}
}

func TestAnyShareOfDamageTakesLinearWork(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := damagedLog{shares: map[string]float64{}}
		d.random = rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for _, sort := range itemSorts {
			d.shares[sort] = rapid.SampledFrom([]float64{0, 0.0001, 0.01, 0.5, 0.99, 1}).Draw(t, sort)
		}
		d.lines = rapid.SampledFrom([]int{100, 1000, 5000}).Draw(t, "lines")
		d.linesInAFrame = rapid.SampledFrom([]int{1, 10, d.lines}).Draw(t, "lines in a frame")
		d.framesStandAlone = rapid.Bool().Draw(t, "frames stand alone")
		d.check(t)
	})
}

// In these logs, damaged headers agree with their neighbours by chance.
func TestAChanceAgreementCostsNoIntactLine(t *testing.T) {
	type shares = map[string]float64
	for _, c := range []struct {
		name             string
		besideHeaders    shares
		seed             uint64
		framesStandAlone bool
	}{
		{"a longer position ends its block inside the next header", shares{"indexes": 0.5}, 16, true},
		{"three blocks have the size of one raw block", shares{"indexes": 0.5}, 69, false},
		{"a position agrees with the one from before a lost footer", shares{"footers": 1}, 0xeb8, false},
		{"a position agrees with one that damaged blocks have given", shares{"payloads": 0.5, "footers": 1}, 8, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := damagedLog{lines: 5000, linesInAFrame: 10, framesStandAlone: c.framesStandAlone, shares: c.besideHeaders}
			d.shares["block headers"] = 0.5
			d.random = rand.New(rand.NewPCG(c.seed, 0))
			d.check(t)
		})
	}
}

// Where whole sorts are left alone, the trails through them are longest.
func TestDamageInEachItemOfTwoSortsTakesLinearWork(t *testing.T) {
	const lines = 4000
	for i, first := range itemSorts {
		for _, second := range itemSorts[i:] {
			for _, linesInAFrame := range []int{1, lines} {
				t.Run(fmt.Sprintln(first, second, linesInAFrame), func(t *testing.T) {
					d := damagedLog{lines: lines, linesInAFrame: linesInAFrame, framesStandAlone: true}
					d.shares = map[string]float64{first: 1, second: 1}
					d.random = rand.New(rand.NewPCG(1, 0))
					d.check(t)
				})
			}
		}
	}
}

// Each damaged block ends in a frame header, so it seems to be torn. The trail from there goes on to the end.
func TestMadeUpInputStaysWithinTheBudget(t *testing.T) {
	continuing := frame.Chain{Totals: frame.Totals{Stored: 1}}
	header := string(continuing.AppendHeader(nil))
	var b builder
	b.startFrame()
	for range 16000 {
		b.addBlock("x" + header)
		b.stream[len(b.stream)-len(header)-1] = 'y'
	}
	b.addBlock("last")
	b.endFrame()
	got, work := rescueAll(t, b.stream)
	earned := initialBudget + budgetPerByte*int64(len(b.stream))
	if work < earned/2 || work > 2*earned || strings.Join(got, "") != "last" {
		t.Errorf("the work is %d for a budget of %d, and the blocks are %q", work, earned, got)
	}
}

// The search for an anchor passes all the short trails before the rescuer has earned anything.
func TestOneLongWalkDoesNotOverdrawTheBudget(t *testing.T) {
	var b builder
	for len(b.stream) < searchSize {
		b.stream = append(b.stream, '!')
		b.chain.Reset(frame.Totals{})
		for range 4 {
			b.addBlock("y")
		}
	}
	r := NewRescuer(new(frame.Input), nil, block.NewDecoder(kernel.Best()), frame.MaxTotal)
	r.findAnchor(append(b.stream, "!!!!"...))
	if spent := r.verifier.budget.spent; spent < searchSize || !r.verifier.budget.allowsWalk(0, len(b.stream)) {
		t.Errorf("the walk took the work of %d", spent)
	}
}
