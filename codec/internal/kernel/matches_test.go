package kernel

import (
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"github.com/hzip/hzip/codec/internal/fence"
)

// repetitive returns bytes with matches of all lengths and offsets.
func (b *arena) repetitive(n int) []byte {
	data := b.below(n, 2+b.IntN(200))
	for at := 1; at < n; at += b.IntN(80) {
		for offset, end := 1+b.IntN(min(at, 1<<b.IntN(12))), min(at+b.IntN(1<<b.IntN(10)), n); at < end; at++ {
			data[at] = data[at-offset]
		}
	}
	return data
}

func TestFindMatches(t *testing.T) {
	memory := fence.Pages(t, int(unsafe.Sizeof(Window{})))
	w, twin := (*Window)(unsafe.Pointer(&memory[0])), new(Window)
	// The garbage collector does not look into those pages, so w must not hold the only pointer to anything.
	room := make([]Match, 0, PartSize)
	defer runtime.KeepAlive(room)
	w.matches = room
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		src, hashed := b.repetitive(n), MinFound+b.IntN(5)
		parts := [][]byte{src}
		if n > 4095 {
			src = slices.Repeat(src, WindowSize/4096)[:WindowSize]
			parts = slices.Collect(slices.Chunk(src, PartSize))
		} else if n%2 == 1 {
			parts = [][]byte{src[:n/3], src[n/3:]}
		}
		looksAhead, parse, scouted := b.atEnd, (*Set).FindMatches, hashed
		if looksAhead {
			scouted = max(hashed, 7)
			parse = func(k *Set, w *Window, hashed int) { k.FindMatchesAhead(w, scouted, hashed) }
		}
		w.Reset(len(src), looksAhead)
		twin.Reset(len(src), looksAhead)
		for _, part := range parts {
			w.Append(part)
			twin.Append(part)
			if n%3 == 0 {
				equal(t, "the scout's result", w.Scout(scouted), twin.Scout(scouted))
			}
			parse(k, w, hashed)
			parse(&portable, twin, hashed)
			got, sizes := slices.Collect(w.Streams.Matches()), w.Streams.Sizes
			same(t, "literals", w.Streams.Literals[:sizes.Literals], twin.Streams.Literals[:sizes.Literals])
			same(t, "tokens", w.Streams.Tokens[:sizes.Matches], twin.Streams.Tokens[:sizes.Matches])
			if !slices.Equal(got, twin.matches) || sizes != twin.Streams.Sizes || len(part) > 1000 && len(got) == 0 {
				t.Error("the matches differ from the twin's, or there are none")
			}
			at := w.Start
			for _, m := range got {
				at += int(m.Literals)
				same(t, "match", src[at:w.End:w.End][:m.Length], src[at-int(m.Offset):][:m.Length])
				at += int(m.Length)
			}
		}
	})
}
