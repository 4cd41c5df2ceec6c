package block

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

// smallIntegers returns n bytes of integers of that size, which lie evenly between low and high.
func smallIntegers(n, size int, order binary.ByteOrder, low, high int) (data []byte) {
	r := rand.New(rand.NewPCG(uint64(size), uint64(high)))
	var number [8]byte
	for len(data) < n {
		order.PutUint64(number[:], uint64(low+r.IntN(high-low+1)))
		if order == binary.BigEndian {
			data = append(data, number[8-size:]...)
		} else {
			data = append(data, number[:size]...)
		}
	}
	return data[:n]
}

// mirrored returns rows of floats, and then the same rows backwards with every second sign changed, as a
// table of sines has them. No match is longer than seven bytes.
func mirrored(n int, seed uint64) []byte {
	const row = 2 << 10
	data := synth.Weights(n/2/row*row, seed, binary.LittleEndian)
	for end := len(data); end > 0; end -= row {
		data = append(data, data[end-row:end]...)
		for at := len(data) - row + 3; at < len(data); at += 8 {
			data[at] ^= 0x80
		}
	}
	return data
}

// header returns n bytes such as come before the numbers of a file.
func header(n int) []byte { return []byte(strings.Repeat("{'descr': '<i8', 'shape': (9,)} ", n)[:n]) }

// size returns that of all payloads for src, which may be several batches.
func (e *Encoder) size(src []byte, level int) (size int) {
	for batch := range slices.Chunk(src, BatchSize(level)) {
		size += e.batchSize(batch, level)
	}
	return size
}

func TestLevelsAreInOrder(t *testing.T) {
	kinds := append(slices.Clone(synth.Kinds),
		synth.Kind{Name: "mirrored", Make: mirrored},
		synth.Kind{Name: "reads", Make: func(n int, _ uint64) []byte { return reads(n) }},
		synth.Kind{Name: "mixed", Make: func(n int, seed uint64) []byte { return synth.Mixed(n, seed, MaxSize) }},
		synth.Kind{Name: "small integers", Make: func(n int, seed uint64) []byte {
			return smallIntegers(n, 2<<(seed%3), binary.BigEndian, -int(seed%2), 2+int(seed%30))
		}},
		synth.Kind{Name: "repeated decimals", Make: func(n int, seed uint64) []byte {
			return slices.Repeat(synth.Numbers{Size: 8}.Floats(n/16*8, seed, 9000, func(k float64) float64 { return k / 1e4 }), 2)
		}},
	)
	for i, kind := range kinds {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			e, r := NewEncoder(kernel.Best()), rand.New(rand.NewPCG(1, uint64(i)))
			for _, most := range []int{MaxSize, 3 * MaxSize, 6 * MaxSize} {
				seed := r.Uint64N(1000)
				src := append(header(r.IntN(200)), kind.Make(most/2+r.IntN(most/2), seed)...)
				var sizes [MaxLevel + 1]int
				for level := defaultLevel; level <= MaxLevel; level++ {
					sizes[level] = e.size(src, level)
				}
				loses := func(level, rival, percent int) bool { return sizes[level] > sizes[rival]*percent/100+len(src)/1000 }
				if loses(7, 5, 103) || loses(8, 7, 103) || loses(5, 6, 140) || loses(9, slices.Index(sizes[:], slices.Min(sizes[5:])), 103) {
					t.Errorf("with the seed %d, %d bytes take %v at levels 5 to 9", seed, len(src), sizes[5:])
				}
			}
		})
	}
}

func TestTheDefaultSeesSmallIntegers(t *testing.T) {
	ranges := [][2]int{{0, 1}, {1, 2}, {1, 3}, {1, 5}, {0, 9}, {0, 99}, {0, 299}, {100, 104}, {250, 261}, {-1, 0}, {-1, 1}, {-5, 5}, {-50, 49}, {-500, 499}}
	for _, size := range []int{2, 4, 8} {
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			t.Run(fmt.Sprint(size, order), func(t *testing.T) {
				t.Parallel()
				e := NewEncoder(kernel.Best())
				for _, r := range ranges {
					for _, head := range []int{0, 131} {
						src := append(header(head), smallIntegers(3*MaxSize, size, order, r[0], r[1])...)
						if got, thorough := e.size(src, defaultLevel), e.size(src, 6); got > thorough+thorough/10 {
							t.Errorf("%d to %d take %d bytes after a header of %d, and %d at level 6", r[0], r[1], got, head, thorough)
						}
					}
				}
			})
		}
	}
}

func TestMissingTimesTakeAsMuchAfterAnyHeader(t *testing.T) {
	const minute, missing = 60_000_000_000, 1 << 63
	times := synth.Numbers{Size: 8}.Multiples(4*MaxSize-200, 1, 40, 978_307_260_000_000_000, minute)
	e := NewEncoder(kernel.Best())
	for _, src := range [][]byte{times, synth.Held(len(times), 1, times, 8, 16)} {
		for _, percent := range []float64{2, 5, 10, 30} {
			gappy := synth.WithGaps(slices.Clone(src), 1, binary.LittleEndian.AppendUint64(nil, missing), percent)
			for _, level := range []int{defaultLevel, 7} {
				var sizes []int
				for _, head := range []int{0, 1, 2, 3, 4, 5, 6, 7, 64, 80, 100, 128} {
					sizes = append(sizes, e.size(append(header(head), gappy...), level)-head)
				}
				if least := slices.Min(sizes); slices.Max(sizes) > least+least/10 {
					t.Errorf("with %v%% missing, level %d gives %v", percent, level, sizes)
				}
			}
		}
	}
}
