package block

import (
	"bytes"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/synth"
)

func TestTheCoderCodesAnyPlanAndKeepsTheSmallestPayload(t *testing.T) {
	b, src := newBank(t), gappyDecimals()
	candidates := slices.Clone(holding(src, MaxLevel).finder.find(&request{searches: allSearches}))
	candidates = append(candidates, candidate{})
	const before = "the blocks before"
	for range 2 {
		slices.Reverse(candidates)
		all, smallest := holding(src, 7), len(src)
		all.coder.begin([]byte(before))
		for _, c := range candidates {
			alone := holding(src, 7)
			size := alone.coder.code(c.plan)
			_, payload, kind := alone.coder.finish()
			if got, err := b.decode(t, kind, payload, len(src)); err != nil || !bytes.Equal(got, src) || size != len(payload) {
				t.Errorf("%+v gives %d bytes for %d, other bytes, or %v", c.plan, len(payload), size, err)
			}
			smallest = min(smallest, all.coder.code(c.plan))
		}
		out, payload, kind := all.coder.finish()
		if got, _ := b.decode(t, kind, payload, len(src)); !bytes.Equal(got, src) || len(payload) != smallest || string(out) != before+string(payload) {
			t.Errorf("the coder has kept %d bytes of %v, and the smallest payload has %d", len(payload), kind, smallest)
		}
	}
}

func TestTheCoderLeavesNoiseRaw(t *testing.T) {
	src := synth.Noise(MaxSize, 1)
	e := holding(src, defaultLevel)
	e.coder.code(plan{layout: planes.Plain(4)})
	if out, payload, kind := e.coder.finish(); len(out) > 0 || kind != Raw || !bytes.Equal(payload, src) {
		t.Errorf("%d bytes of output, and a payload of %d that is %v", len(out), len(payload), kind)
	}
}

func TestABitmapOfLongRunsIsMaskedInTurn(t *testing.T) {
	e := holding(synth.WithBorder(synth.Noise(MaxSize, 1), 1, []byte{0}, 1024, 1000, 0), defaultLevel)
	p := e.finder.find(&request{searches: quickSearches})[0].plan
	v := e.source.under(p.mask)
	if size := e.coder.code(p); !p.mask.Exists() || size > len(v.kept)+len(v.elements.Bitmap)/12 {
		t.Errorf("%+v takes %d bytes, of which %d are noise", p, size, len(v.kept))
	}
}
