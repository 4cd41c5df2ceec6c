package synth

import (
	"bytes"
	"encoding/binary"
)

// A Kind makes n bytes of one kind of data.
type Kind struct {
	Name string
	Make func(n int, seed uint64) []byte
}

// Kinds between them lead the encoder down each of its paths.
var Kinds = []Kind{
	{"text", Text},
	{"noise", Noise},
	{"sparse", Sparse},
	{"one byte", func(n int, seed uint64) []byte { return bytes.Repeat([]byte{byte(seed)}, n) }},
	{"skewed", skewed},
	{"weights", func(n int, seed uint64) []byte { return Weights(n, seed, binary.LittleEndian) }},
	{"series", func(n int, seed uint64) []byte { return Series(n, seed, binary.BigEndian) }},
	{"samples", func(n int, seed uint64) []byte { return Samples(n, seed, 1+int(seed%3), binary.LittleEndian) }},
	{"table", func(n int, seed uint64) []byte { return Table(n, seed, 7+int(seed%40)) }},
	{"prose", Prose},
	{"log", Log},
	{"near copies", func(n int, seed uint64) []byte { return NearCopies(n, seed, 1+int(seed%70), 2<<(seed%9)) }},
	{"stereo", func(n int, seed uint64) []byte { return Stereo(n, seed, 2+int(seed%2)) }},
	{"image", func(n int, seed uint64) []byte {
		return Image(n, seed, 70+int(seed%200), 1+int(seed%4), 1+int(seed/4%2))
	}},
	{"walks", func(n int, seed uint64) []byte { return Walks(n, seed, 1+int(seed%64)) }},
	{"maskable", Maskable},
	{"regions", Regions},
	{"decimals", func(n int, seed uint64) []byte {
		numbers := Numbers{Size: 4 << (seed % 2), BigEndian: seed/2%2 == 1}
		return numbers.Floats(n, seed, 300, func(k float64) float64 { return k / 100 })
	}},
	{"steps", func(n int, seed uint64) []byte {
		numbers := Numbers{Size: 8 >> (seed % 2), OddOnes: []uint64{0x7FF800007FC00000}, OddEvery: 50}
		return numbers.Floats(n, seed, 40, func(k float64) float64 { return float64(k*0.0123456789) - 7.7 })
	}},
	{"times", func(n int, seed uint64) []byte {
		return Numbers{Size: 8 >> (seed % 2)}.Multiples(n, seed, 40, 1_700_000_007, 1000)
	}},
}

// skewed has an alphabet and a steepness that the seed chooses.
func skewed(n int, seed uint64) []byte {
	r := source(seed)
	values, scale := r.Perm(256)[:2+r.IntN(255)], float64(int(1)<<r.IntN(10))/4
	return records(n, func(dst []byte, _ int) []byte {
		return append(dst, byte(values[int(r.ExpFloat64()*scale)%len(values)]))
	})
}

// Mixed is stretches of every kind, of up to the given length.
func Mixed(n int, seed uint64, stretch int) []byte {
	r := source(seed)
	return records(n, func(dst []byte, _ int) []byte {
		return append(dst, Kinds[r.IntN(len(Kinds))].Make(1+r.IntN(stretch), r.Uint64())...)
	})
}
