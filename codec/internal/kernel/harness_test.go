package kernel

import (
	"bytes"
	"math/rand/v2"
	"runtime/debug"
	"testing"

	"github.com/hzip/hzip/codec/internal/fence"
)

// An arena hands out buffers that touch a guard page, so that a loop which
// strays by one byte crashes the test.
type arena struct {
	*rand.Rand
	slots [][]byte
	used  int
	atEnd bool
}

func newArena(t testing.TB) *arena {
	b := &arena{Rand: rand.New(rand.NewPCG(1, 2))}
	for range 70 {
		b.slots = append(b.slots, fence.Pages(t, 64<<10))
	}
	return b
}

// random returns n random bytes.
func (b *arena) random(n int) []byte { return b.below(n, 256) }

// below returns n random bytes less than limit.
func (b *arena) below(n, limit int) []byte {
	buf := b.slots[b.used]
	b.used++
	if b.atEnd {
		buf = buf[len(buf)-n:]
	}
	for i := range n {
		buf[i] = byte(b.IntN(limit))
	}
	return buf[:n:n]
}

func (b *arena) copyOf(src []byte) []byte {
	buf := b.random(len(src))
	copy(buf, src)
	return buf
}

func (b *arena) byteSet() *ByteSet { return (*ByteSet)(b.below(32, 1)) }

// forEach runs check for every available set and for lengths around each
// vector boundary, with the buffers against the lower and the upper fence.
func forEach(t *testing.T, check func(t *testing.T, k *Set, b *arena, n int)) {
	lengths := []int{255, 256, 257, 511, 512, 513, 1000, 1024, 4095, 4096, 4097}
	for n := 1; n <= 2*Chunk+2; n++ {
		lengths = append(lengths, n)
	}
	for _, k := range Available() {
		t.Run(k.Name, func(t *testing.T) {
			debug.SetPanicOnFault(true)
			b := newArena(t)
			for _, n := range lengths {
				for _, b.atEnd = range []bool{false, true} {
					b.used = 0
					check(t, k, b, n)
					if t.Failed() {
						t.Fatalf("at length %d", n)
					}
				}
			}
		})
	}
}

// Every set, the portable twin included, is held to the same bit-by-bit model.

func same(t *testing.T, what string, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		t.Errorf("%s:\n got %x\nwant %x", what, got, want)
	}
}

func equal(t *testing.T, what string, got, want int) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %d, want %d", what, got, want)
	}
}

func bit(bitmap []byte, i int) byte { return bitmap[i/8] >> (i % 8) & 1 }
