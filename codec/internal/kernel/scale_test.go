package kernel

import (
	"math"
	"slices"
	"testing"
	"unsafe"
)

var testScales = []FloatScale{{1, 100, 0}, {3.28, 1, 0}, {1, 255, -0.5}, {0.001, 3, 1e6}, {0x1p-140, 1, 0}, {0x1p120, 1, 0}}

func (b *arena) integers(n int) []int64 {
	return unsafe.Slice((*int64)(unsafe.Pointer(unsafe.SliceData(b.random(8*n)))), n)
}

// nearScale returns floats that lie on the scale, close to it, and far from it.
func (b *arena) nearScale(n int, e Element, scale FloatScale, span int64) []byte {
	src := b.random(n * e.Size)
	odd := []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), math.MaxFloat64, 5e-324}
	for i := range n {
		bits := e.Bits(scale.Value(float64(b.Int64N(span) - span/3)))
		switch b.IntN(8) {
		case 0:
			continue
		case 1:
			bits = e.Bits(odd[b.IntN(len(odd))])
		case 2:
			bits += uint64(b.IntN(300) - 150)
		}
		e.Store(src[i*e.Size:], bits)
	}
	return src
}

func TestScaledFloatsComeBack(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		e, scale := Element{Size: 4 << b.IntN(2), BigEndian: b.IntN(2) == 0}, testScales[b.IntN(len(testScales))]
		width := []int{1, 2, 3, 4, 8}[b.IntN(5)]
		span := int64(storedMask(width))
		src, low, high := b.nearScale(n, e, scale, span), float64(-span/3), float64(span/2)
		var s Scaler
		s.Set(e, scale)
		integers, corrections := b.integers(n), b.random(n)
		least, most := k.Quantize(integers, corrections, src, &s, low, high)
		wantIntegers, wantCorrections := make([]int64, n), make([]byte, n)
		wantLeast, wantMost := portable.Quantize(wantIntegers, wantCorrections, src, &s, low, high)
		same(t, "corrections", corrections, wantCorrections)
		for i, correction := range corrections {
			if correction == Misfit {
				integers[i], wantIntegers[i] = 0, 0
			}
		}
		if !slices.Equal(integers, wantIntegers) || least != wantLeast || most != wantMost {
			t.Fatalf("other integers than the twin's, or the range %d to %d for %d to %d", least, most, wantLeast, wantMost)
		}
		if n > 1000 && !slices.Contains(corrections, 0) {
			t.Error("no float fits")
		}

		stored, got, want := b.random(n*width+16), b.random(len(src)), make([]byte, len(src))
		k.Narrow(stored, integers, -span/3, width, &s)
		k.Dequantize(got, stored, corrections, -span/3, width, &s)
		for i, correction := range corrections {
			if correction != Misfit {
				same(t, "a float", got[i*e.Size:][:e.Size], src[i*e.Size:][:e.Size])
			}
		}

		stored, corrections = b.random(n*width+16), b.random(n)
		k.Dequantize(got, stored, corrections, 1<<50, width, &s)
		portable.Dequantize(want, stored, corrections, 1<<50, width, &s)
		same(t, "floats for any bytes", got, want)
	})
}

func TestMultiply(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		e, width := Element{Size: 4 << b.IntN(2), BigEndian: b.IntN(2) == 0}, []int{1, 2, 3, 4, 8}[b.IntN(5)]
		stored, corrections, base, step := b.random(n*width+16), b.random(n), b.Int64(), -b.Int64()
		got, want := b.random(n*e.Size), make([]byte, n*e.Size)
		k.Multiply(got, stored, corrections, e, base, step, width, new(Scaler))
		for i, correction := range corrections {
			var multiple int64
			for j := range min(width, 6) {
				multiple |= int64(stored[i*width+j]) << (8 * j)
			}
			change := (int64(correction) + 1) / 2 * (1 - int64(correction)%2*2)
			e.Store(want[i*e.Size:], uint64(base+multiple*step+change))
		}
		same(t, "integers", got, want)
	})
}
