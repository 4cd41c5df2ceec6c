package kernel

import (
	"bytes"
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"github.com/hzip/hzip/codec/internal/fence"
)

// fenced returns a zero value that ends at a guard page. The garbage collector does not look into it.
func fenced[T any](t *testing.T) *T {
	size := int(unsafe.Sizeof(*new(T)))
	memory := fence.Pages(t, size)
	return (*T)(unsafe.Pointer(&memory[len(memory)-size]))
}

func TestFindMatchesByPrice(t *testing.T) {
	w, p, twinWindow, twin := fenced[Window](t), fenced[Pricer](t), new(Window), new(Pricer)
	matches, buckets := make([]Match, 0, PartSize), make([]bucket, maxBuckets)
	defer runtime.KeepAlive(matches)
	defer runtime.KeepAlive(buckets)
	p.matches, p.buckets = matches, buckets
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		src := b.repetitive(n)
		parts := [][]byte{src[:n/3], src[n/3:]}
		if n > 4095 { // a full window, whose last part has far matches
			src = slices.Repeat(src, WindowSize/4096)[:WindowSize]
			for at := WindowSize - PartSize; at < WindowSize; at += 1 + b.IntN(100) {
				src[at]++
			}
			parts = slices.Collect(slices.Chunk(src, PartSize))
		}
		prices := &twin.Prices
		for _, table := range [][]int32{prices.Literal[:], prices.Token[:], prices.Low[:], prices.High[:], prices.Top[1:], prices.Length[:]} {
			for i := range table {
				table[i] = int32(Bit + b.IntN(8*Bit))
			}
		}
		p.Prices = *prices
		hashed := 7 + b.IntN(2)
		for window, pricer := range map[*Window]*Pricer{w: p, twinWindow: twin} {
			window.Reset(len(src), false)
			pricer.Reset(len(src), hashed)
		}
		for i, part := range parts {
			w.Append(part)
			twinWindow.Append(part)
			if i > 0 && i < len(parts)-1 { // these are stored in another way
				continue
			}
			k.FindMatchesByPrice(p, w)
			portable.FindMatchesByPrice(twin, twinWindow)
			got := slices.Collect(w.Streams.Matches())
			if !slices.Equal(got, twin.matches) || len(part) > 1000 && len(got) == 0 {
				t.Fatal("the matches differ from the twin's, or there are none")
			}
			at := w.Start
			for _, m := range got {
				at += int(m.Literals + m.Length)
				if start := at - int(m.Length); at > w.End || !bytes.Equal(src[start:at], src[start-int(m.Offset):][:m.Length]) {
					t.Fatalf("%+v at %d is no match", m, start)
				}
			}
		}
	})
}

func TestASmallInputTakesASmallHistory(t *testing.T) {
	p := new(Pricer)
	p.Reset(10000, 8)
	if places := cap(p.buckets) * depth; places > 2*10000 {
		t.Errorf("room for %d places", places)
	}
}
