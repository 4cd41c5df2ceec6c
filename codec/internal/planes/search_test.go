package planes

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/sequence"
	"github.com/hzip/hzip/codec/internal/synth"
)

const blockSize = 128 << 10

var (
	quick    = &Effort{MinBlock: 4 << 10, MinPlane: 512, Sample: 1 << 10, Snippets: 4, MinSaving: 16, PlaneCost: 8}
	hurried  = &Effort{MinBlock: 4 << 10, MinPlane: 512, Sample: 1 << 10, Snippets: 4, MinSaving: 16, PlaneCost: 8, TextCost: 10}
	thorough = &Effort{MinBlock: 512, MinPlane: 256, Sample: 4 << 10, Snippets: 8, Thorough: true, Rows: true, PlaneCost: 1}
)

func newEncoder() *Encoder { return NewEncoder(kernel.Best(), sequence.NewEncoder(kernel.Best())) }

func describe(l Layout) string {
	text := fmt.Sprintf("%dx%d", l.Width/l.Size, l.Size)
	for _, part := range []struct {
		has  bool
		text string
	}{
		{l.BigEndian, " big"}, {l.Rotate, " floats"}, {l.Deltas > 0, fmt.Sprint(" deltas ", l.Deltas)},
		{l.Base > 0, " base"}, {l.Row > 0, fmt.Sprint(" row ", l.Row)},
	} {
		if part.has {
			text += part.text
		}
	}
	return text
}

// made returns a block of the records that next appends.
func made(next func(dst []byte, i int, r *rand.Rand) []byte) (data []byte) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := 0; len(data) < blockSize; i++ {
		data = next(data, i, r)
	}
	return data[:blockSize]
}

// tone is 16-bit samples of a sine with some noise.
func tone(height, period, noise float64) []byte {
	return made(func(dst []byte, i int, r *rand.Rand) []byte {
		x := height*math.Sin(2*math.Pi*float64(i)/period) + noise*r.NormFloat64()
		return binary.LittleEndian.AppendUint16(dst, uint16(int16(x)))
	})
}

// A searchCase is data, the layout that must be found in it, and how many may be judged on the way.
type searchCase struct {
	name   string
	data   []byte
	effort *Effort
	want   string // "" for none
	budget int
}

func searchCases() []searchCase {
	little, big := binary.LittleEndian, binary.BigEndian
	columns := made(func(dst []byte, _ int, r *rand.Rand) []byte {
		return fmt.Appendf(dst, "%c%c%c%c%c ", 'a'+r.IntN(26), 'a'+r.IntN(26), 'a'+r.IntN(26), 'a'+r.IntN(26), 'A'+r.IntN(58))
	})
	narrowColumns := made(func(dst []byte, _ int, r *rand.Rand) []byte {
		return fmt.Appendf(dst, "%c%c%c%c%c%c%c%c%c%c%c ", 'a'+r.IntN(26), 'a'+r.IntN(26), 'a'+r.IntN(26), 'a'+r.IntN(26), 'a'+r.IntN(26), 'a'+r.IntN(26),
			'a'+r.IntN(26), 'a'+r.IntN(26), 'a'+r.IntN(26), 'a'+r.IntN(26), 'a'+r.IntN(26))
	})
	codes := made(func(dst []byte, i int, r *rand.Rand) []byte { return append(dst, byte(i%41*7%11*8+r.IntN(12))) })
	faint := made(func(dst []byte, i int, r *rand.Rand) []byte {
		if i%4 == 0 && r.IntN(3) == 0 {
			return append(dst, ' ')
		}
		return append(dst, byte('a'+r.IntN(26)))
	})
	halves := made(func(dst []byte, _ int, r *rand.Rand) []byte {
		return append(dst, byte(r.Uint32()), byte(r.IntN(110)))
	})
	quantised := made(func(dst []byte, _ int, r *rand.Rand) []byte {
		return append(dst, byte(r.IntN(128))*2, byte(r.IntN(128))*2+1)
	})
	return []searchCase{
		{"small integers of both signs", made(func(dst []byte, _ int, r *rand.Rand) []byte { return big.AppendUint32(dst, r.Uint32N(11)-5) }), quick, "1x4 big deltas 1", 12},
		{"small integers", made(func(dst []byte, _ int, r *rand.Rand) []byte { return little.AppendUint64(dst, 1+r.Uint64N(5)) }), quick, "1x8 floats", 4},
		{"text", synth.Text(blockSize, 1), quick, "", 0},
		{"a log", synth.Log(blockSize, 2), quick, "", 2},
		{"a log with a faint period", synth.Log(blockSize, 6), quick, "", 2},
		{"words of one length", columns, quick, "6x1", 2},
		{"words of one length, in a hurry", narrowColumns, hurried, "", 2},
		{"half-empty records, in a hurry", synth.Edges(blockSize, 5), hurried, "8x1", 3},
		{"wide records, in a hurry", codes, hurried, "41x1", 4},
		{"text with a faint period", faint, quick, "", 0},
		{"a table whose rows are too wide", synth.Table(blockSize, 1, 65), quick, "", 2},
		{"records of 55 bytes", synth.Walks(blockSize, 1, 55), quick, "55x1 deltas 1", 2},
		{"floats that save little, in a hurry", halves, hurried, "1x2 floats", 8},
		{"noise", synth.Noise(blockSize, 1), quick, "", 0},
		{"noise, thoroughly", synth.Noise(blockSize, 1), thorough, "", 40},
		{"text, thoroughly", synth.Text(blockSize, 1), thorough, "", 20},
		{"weights", synth.Weights(blockSize, 1, little), quick, "1x4 floats", 8},
		{"big-endian weights", synth.Weights(blockSize, 3, big), quick, "1x4 big floats", 8},
		{"other weights", synth.Weights(blockSize, 2, little), quick, "1x4 floats", 8},
		{"weights whose seam is unclear", synth.Weights(blockSize, 19, little), quick, "1x4 floats", 8},
		{"a counter", synth.Counter(blockSize, 1, 1000, big), quick, "1x4 big deltas 1", 15},
		{"steady counters", synth.Counters(blockSize, 1, 6, 8, 0), quick, "12x4 deltas 1", 6},
		{"two like fields", synth.Counters(blockSize, 1, 2, 8, 5000), quick, "4x4 deltas 1", 23},
		{"a clean tone", tone(20000, 300, 0.5), quick, "1x2 deltas 2", 10},
		{"stereo", synth.Stereo(blockSize, 1, 2), quick, "2x2 deltas 1 base", 10},
		{"24-bit stereo", synth.Stereo(blockSize, 1, 3), quick, "2x3 deltas 1 base", 10},
		{"all but equal channels", synth.Twins(blockSize, 1, 2), quick, "2x2 deltas 1 base", 10},
		{"8-bit samples", synth.Walks(blockSize, 1, 1), quick, "1x1 deltas 1", 5},
		{"a narrow grey image", synth.Image(blockSize, 1, 70, 1, 1), quick, "1x1 deltas 1", 6},
		{"RGB", synth.Image(blockSize, 1, 700, 3, 1), quick, "3x1 deltas 1 base", 9},
		{"a grid", synth.Grid(blockSize, 2, 333), thorough, "1x4 big deltas 1 row 333", 40},
		{"a grey image", synth.Image(blockSize, 1, 100, 1, 1), thorough, "1x1 row 100", 80},
		{"half-empty records", synth.Edges(blockSize, 5), quick, "8x1", 3},
		{"a table", synth.Table(blockSize, 1, 12), quick, "12x1 deltas 1", 9},
		{"records of 17 bytes", synth.Walks(blockSize, 1, 17), quick, "17x1 deltas 1", 2},
		{"records of 38 bytes", synth.Walks(blockSize, 1, 38), quick, "19x2 deltas 1", 4},
		{"records of 48 bytes", synth.Walks(blockSize, 1, 48), quick, "12x4 deltas 1", 3},
		{"even and odd bytes in turn", quantised, thorough, "1x1 deltas 1", 60},
	}
}

// fault returns what is wrong with the search's result, or "".
func (c searchCase) fault(e *Encoder) string {
	guess, found := e.Probe(c.data, c.effort)
	judged, got := e.judged, ""
	if found {
		guess, _ = e.WithRows(c.data, c.effort, guess)
		got = describe(guess.Layout)
	}
	if got != c.want || judged > c.budget {
		return fmt.Sprintf("%s: found %q in %d judgements, want %q in %d", c.name, got, judged, c.want, c.budget)
	}
	return ""
}

func TestTheLayoutIsFound(t *testing.T) {
	e := newEncoder()
	for _, c := range searchCases() {
		if fault := c.fault(e); fault != "" {
			t.Error(fault)
		}
	}
}

func TestEachRuleHasACaseThatFailsWithoutIt(t *testing.T) {
	without := map[string]func(r *rules){
		"leadPerByte":    func(r *rules) { r.leadPerByte = 0 },
		"mostlyAlike":    func(r *rules) { r.mostlyAlike = 1024 },
		"maxLeadBytes":   func(r *rules) { r.maxLeadBytes = MaxWidth },
		"rotationCredit": func(r *rules) { r.rotationCredit = 0 },
		"orderMargin":    func(r *rules) { r.orderMargin = 0 },
		"nearPeak":       func(r *rules) { r.nearPeak = 0 },
		"nearEcho":       func(r *rules) { r.nearEcho = -1024 },
		"nearLead":       func(r *rules) { r.nearLead = 0 },
		"sigmas":         func(r *rules) { r.sigmas = 0 },
		"minDeltaSaving": func(r *rules) { r.minDeltaSaving = 1024 },
		"withinReach":    func(r *rules) { r.withinReach = 1 << 20 },
		"lineReach":      func(r *rules) { r.lineReach = 0 },
		"nearerRowLoss":  func(r *rules) { r.nearerRowLoss = -1024 },
		"commonWidths":   func(r *rules) { r.commonWidths = nil },
		"textSaving":     func(r *rules) { r.textSaving = 0 },
		"textPlanes":     func(r *rules) { r.textPlanes = MaxWidth },
		"wide":           func(r *rules) { r.wide = MaxWidth },
	}
	for i, c := range tunedRules().candidates {
		without[c.name] = func(r *rules) { r.candidates = slices.Delete(r.candidates, i, i+1) }
	}
	e := newEncoder()
	fails := func(c searchCase) bool { return c.fault(e) != "" }
	cases := slices.DeleteFunc(searchCases(), fails) // those would fail anyway
	for name, drop := range without {
		e.rules = tunedRules()
		drop(&e.rules)
		if !slices.ContainsFunc(cases, fails) {
			t.Errorf("no case needs %s", name)
		}
	}
}

// Package scaled judges layouts of its own on integers that may be too few to be searched.
func TestJudgeEstimatesABlockThatIsTooSmallToSearch(t *testing.T) {
	src := tone(9000, 300, 2)[:quick.MinBlock/2]
	withDelta := Layout{Head: 2, Prediction: kernel.Prediction{Element: kernel.Element{Size: 2}, Width: 2, Deltas: 1}}
	e := newEncoder()
	plain := e.Judge(src, quick, Plain(2))
	predicted := e.Judge(src, quick, withDelta)
	if predicted < len(src)/4 || predicted >= plain || plain > len(src)+2 {
		t.Errorf("%d bytes are judged to take %d as they are, and %d with a delta", len(src), plain, predicted)
	}
}

func TestABackgroundDoesNotHideTheWidth(t *testing.T) {
	for border := 600; border < 900; border += 50 {
		padded := synth.WithBorder(synth.Weights(blockSize, 1, binary.LittleEndian), 1, make([]byte, 4), 1024, border, 0)
		if hints := newEncoder().Hints(padded, quick); hints.ElementSize() != 4 {
			t.Errorf("with %d zeros in each row, the hints are %v", border, hints)
		}
	}
}
