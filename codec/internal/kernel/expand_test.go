package kernel

import (
	"runtime/debug"
	"testing"

	"github.com/hzip/hzip/codec/internal/lz/token"
)

// checkExpand holds a set to a model that copies byte by byte. script has four
// bytes for each match: its token, its length, and its offset.
func checkExpand(t *testing.T, k *Set, b *arena, script []byte, n int) {
	count := len(script) / 4
	x := Expansion{Tokens: b.random(count), Lengths: b.random(count), Offsets: b.random(2 * count), Tops: b.random(count), Literals: b.random(n + Slack), Recent: [2]int{1, 4}}
	for i := range count {
		x.Tokens[i], x.Lengths[i], x.Offsets[2*i], x.Offsets[2*i+1] = script[4*i], script[4*i+1], script[4*i+2], script[4*i+3]
		x.Tops[i] = script[4*i+3] / 64 // mostly 0, as these blocks are short
	}
	model, want, valid := x, []byte(nil), true
	for ; model.Match < count; model.Match++ {
		token, stored := x.Tokens[model.Match], x.Lengths[model.Match]
		literals, length := int(token>>modeBits), int(stored)+minLength
		if literals == manyLiterals || stored == longMatch || len(want)+literals+length+expandSlack > n {
			break
		}
		want, model.Literal = append(want, x.Literals[model.Literal:][:literals]...), model.Literal+literals
		offset := model.TakeOffset(token)
		valid = offset > 0 && offset <= len(want)
		if !valid {
			break
		}
		for range length {
			want = append(want, want[len(want)-offset])
		}
	}
	dst := b.random(n)
	if k.Expand(dst, &x) != valid {
		t.Fatalf("%s: valid is not %v", k.Name, valid)
	}
	if valid {
		same(t, "expanded", dst[:x.Written], want)
		if x.Match != model.Match || x.Offset != model.Offset || x.Top != model.Top || x.Literal != model.Literal || x.Recent != model.Recent {
			t.Errorf("%s stopped in another state", k.Name)
		}
	}
}

func (b *arena) script(n int) (script []byte) {
	for written := 0; written < n; {
		literals, length := 1+b.IntN(1<<b.IntN(6)+30*b.IntN(2)), b.IntN(min(1<<b.IntN(9), longMatch))
		offset := 1 + b.IntN(min(written+literals, 1<<b.IntN(10)))
		script = append(script, byte(literals<<modeBits|[]int{token.Near, token.Far, token.Last, token.Second}[b.IntN(4)]), byte(length), byte(offset), byte(offset>>8))
		written += literals + length
	}
	return script
}

func TestExpand(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		script := b.script(8 * n)
		checkExpand(t, k, b, script, 8*n)
		script[b.IntN(len(script))] = []byte{0, 1, 255}[b.IntN(3)]
		checkExpand(t, k, b, script, 8*n)
	})
}

func FuzzExpand(f *testing.F) {
	b := newArena(f)
	for _, n := range []int{100, 1000, 5000} {
		f.Add(b.script(n), uint16(n), false)
	}
	f.Fuzz(func(t *testing.T, script []byte, n uint16, atEnd bool) {
		debug.SetPanicOnFault(true)
		for _, k := range Available() {
			b.used, b.atEnd = 0, atEnd
			checkExpand(t, k, b, script[:min(len(script), 8<<10)], int(n)%(32<<10))
		}
	})
}
