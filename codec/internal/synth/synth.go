// Package synth makes reproducible data of several kinds, for tests.
package synth

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
)

func source(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x687A6970)) }

// records calls next until there are n bytes.
func records(n int, next func(dst []byte, i int) []byte) []byte {
	data := make([]byte, 0, n+64)
	for i := 0; len(data) < n; i++ {
		data = next(data, i)
	}
	return data[:n]
}

// Noise is incompressible.
func Noise(n int, seed uint64) []byte {
	r := source(seed)
	return records(n, func(dst []byte, _ int) []byte { return binary.LittleEndian.AppendUint64(dst, r.Uint64()) })
}

// Text is lines of made-up words, with letters about as uneven as in English.
func Text(n int, seed uint64) []byte {
	const letters = "etaoinshrdlcumwfgypbvk,.TAISjxqz0123456789-'BCDEFGHLMNOPRW"
	r := source(seed)
	return records(n, func(dst []byte, _ int) []byte {
		for range 1 + r.IntN(8) {
			dst = append(dst, letters[int(r.ExpFloat64()*9)%len(letters)])
		}
		if r.IntN(12) == 0 {
			return append(dst, '\n')
		}
		return append(dst, ' ')
	})
}

// Shuffled holds counts[b] bytes of each value b, in random order.
func Shuffled(counts []int, seed uint64) []byte {
	var data []byte
	for b, count := range counts {
		for range count {
			data = append(data, byte(b))
		}
	}
	source(seed).Shuffle(len(data), func(i, j int) { data[i], data[j] = data[j], data[i] })
	return data
}

// Sparse is text between long runs of zeros, as in a tar file.
func Sparse(n int, seed uint64) []byte {
	r := source(seed)
	return records(n, func(dst []byte, _ int) []byte {
		return append(append(dst, Text(r.IntN(300), r.Uint64())...), make([]byte, r.IntN(4000))...)
	})
}

// Weights is normally distributed float32 values.
func Weights(n int, seed uint64, order binary.AppendByteOrder) []byte {
	r := source(seed)
	return records(n, func(dst []byte, _ int) []byte {
		return order.AppendUint32(dst, math.Float32bits(float32(r.NormFloat64()/50)))
	})
}

// Series is a random walk in float64 values.
func Series(n int, seed uint64, order binary.AppendByteOrder) []byte {
	r, x := source(seed), 1000.0
	return records(n, func(dst []byte, _ int) []byte {
		x += r.NormFloat64() / 64
		return order.AppendUint64(dst, math.Float64bits(x))
	})
}

// Counter is int32 values that rise by less than maxStep.
func Counter(n int, seed uint64, maxStep uint32, order binary.AppendByteOrder) []byte {
	r, x := source(seed), uint32(123456789)
	return records(n, func(dst []byte, _ int) []byte {
		x += 1 + r.Uint32N(maxStep)
		return order.AppendUint32(dst, x)
	})
}

// Samples is noisy 16-bit tones, a different one on each channel.
func Samples(n int, seed uint64, channels int, order binary.AppendByteOrder) []byte {
	r := source(seed)
	return records(n, func(dst []byte, i int) []byte {
		for c := range channels {
			x := 12000*math.Sin(float64(i)/float64(70+45*c)) + 20*r.NormFloat64()
			dst = order.AppendUint16(dst, uint16(int16(x)))
		}
		return dst
	})
}

// Table is rows of width bytes, at least 7: a serial number, a small reading,
// a flag, and noise with fewer and fewer bits.
func Table(n int, seed uint64, width int) []byte {
	r := source(seed)
	return records(n, func(dst []byte, i int) []byte {
		dst = binary.LittleEndian.AppendUint32(dst, uint32(i))
		dst = binary.LittleEndian.AppendUint16(dst, uint16(500+r.IntN(200)))
		dst = append(dst, "YN"[r.IntN(2)])
		for column := 7; column < width; column++ {
			dst = append(dst, byte(17*column+r.IntN(256>>(column%7))))
		}
		return dst
	})
}
