//go:build !purego

package kernel

import (
	"bytes"
	"slices"

	"golang.org/x/sys/cpu"
)

//go:generate go run -C gen . -out kernels_amd64.s

func vectorSets() []*Set {
	x := &cpu.X86
	if !x.HasSSSE3 || !x.HasSSE41 || !x.HasSSE42 || !x.HasPOPCNT {
		return nil
	}
	sets := []*Set{sse4Set()}
	if !x.HasAVX2 || !x.HasBMI1 || !x.HasBMI2 {
		return sets
	}
	avx2 := shuffleSet("avx2")
	avx2.findMatches, avx2.findMatchesAhead = findMatchesVec, findMatchesAheadVec
	avx2.notePlaces, avx2.offerMatches = notePlacesVec, offerMatchesVec
	avx2.countOnes = countOnesVec
	sets = slices.Insert(sets, 0, avx2)
	if x.HasPCLMULQDQ && hasVPCLMULQDQ() {
		avx2 = new(*avx2)
		avx2.folds, avx2.fold = true, foldVec
		sets = slices.Insert(sets, 0, avx2)
	}
	// HasAVX512F is what GODEBUG=cpu.avx512f=off clears.
	if !x.HasAVX512F || !x.HasAVX512BW || !x.HasAVX512VL || !x.HasAVX512VBMI || !x.HasAVX512VBMI2 ||
		!x.HasAVX512VPOPCNTDQ {
		return sets
	}
	// The other loops wait for memory or are rarely hot, and stay as they are.
	avx512 := new(*avx2)
	avx512.Name = "avx512"
	avx512.translate = translate512
	avx512.partition, avx512.sift = partition512, sift512
	avx512.pack, avx512.unpack = pack512, unpack512
	avx512.countOnes = countOnes512
	avx512.merge, avx512.mergeSymbol = merge512, mergeSymbol512
	avx512.findAbsent = findAbsent512
	avx512.predict, avx512.restore = predict512, restore512
	avx512.quantize = quantize512
	if avx512.folds {
		avx512.fold = fold512
	}
	avx512.rotate = func(dst, src []byte, e Element, by int) {
		rotateLanes512(dst, src, e.order(), e.lanes().lowBits(by), by, 8*e.Size-by)
	}
	return slices.Insert(sets, 0, avx512)
}

// hasVPCLMULQDQ asks the processor itself, as package cpu tells only beside AVX-512. One with
// AVX2 has the leaf of extended features.
func hasVPCLMULQDQ() bool {
	const bit = 1 << 10
	return extendedFeatures()&bit != 0
}

// extendedFeatures returns ECX of CPUID's leaf 7.
func extendedFeatures() uint32

//go:noescape
func foldVec(state *[foldSize]byte, src []byte)

//go:noescape
func fold512(state *[foldSize]byte, src []byte)

// vectorFields holds the constants that pack and unpack the fields of one size.
type vectorFields struct {
	mask uint32 // one field's bits, in every byte

	pairScale uint32   // multipliers that join two fields in 16 bits
	quadScale uint32   // multipliers that join two pairs in 32 bits
	quadMask  uint64   // the bits of four fields
	quadShift uint64   // brings the upper four fields down to the lower four
	gather    [64]byte // closes up the used bytes of every 64 bits

	scatter   [64]byte // AVX-512: gives every 64 bits their eight fields
	offsets   [8]byte  // AVX-512: the bit at which each of those starts
	pairBytes [16]byte // AVX2: gives every 16 bits their two fields
	pairAlign [8]uint16
	lowShift  uint64 // AVX2: moves an aligned pair's first field to the low byte
	highShift uint64 // AVX2: moves its second field to the high byte
}

func newVectorFields(bits int) vectorFields {
	f := vectorFields{
		mask:      0x01010101 * (1<<bits - 1),
		pairScale: 0x00010001 * (1 | 1<<(8+bits)),
		quadScale: 1 | 1<<(16+2*bits),
		quadMask:  1<<(4*bits) - 1,
		quadShift: uint64(32 - 4*bits),
		lowShift:  uint64(16 - 2*bits),
		highShift: uint64(8 - bits),
	}
	for i := range 8 {
		for j := range bits {
			f.gather[i*bits+j] = byte(8*i + j)
			f.scatter[8*i+j] = byte(i*bits + j)
		}
		f.offsets[i] = byte(i * bits)
		start := 2 * bits * i
		f.pairBytes[2*i], f.pairBytes[2*i+1] = byte(start/8), byte(start/8+1)
		f.pairAlign[i] = 1 << (16 - 2*bits - start%8)
	}
	return f
}

//go:noescape
func translate512(dst, src []byte, table *[256]byte, top byte)

//go:noescape
func partition512(bitmap, ranks, right []byte, threshold byte) int

//go:noescape
func sift512(bitmap, ranks, right []byte, threshold byte) int

//go:noescape
func pack512(dst, ranks []byte, first byte, f *fields)

//go:noescape
func unpack512(dst, packed []byte, symbols *[64]byte, f *fields, ahead sweep)

//go:noescape
func countOnes512(bitmap []byte) int

//go:noescape
func merge512(dst, bitmap, left, right []byte, ahead sweep)

//go:noescape
func mergeSymbol512(dst, bitmap, right []byte, symbol byte, ahead sweep)

//go:noescape
func findAbsent512(src []byte, set *ByteSet) int

//go:noescape
func rotateLanes512(dst, src []byte, order *[16]byte, wrapped uint64, left, right int)

//go:noescape
func findMatchesVec(w *Window, multiplier uint64, shift int)

//go:noescape
func findMatchesAheadVec(w *Window, multiplier uint64, shift int, shortMultiplier, shortMask uint64)

//go:noescape
func notePlacesVec(h *history, w *Window, start, end int)

//go:noescape
func offerMatchesVec(p *Pricer, w *Window, at, end int) (stop int, nice uint32)

//go:noescape
func countOnesVec(bitmap []byte) int

// firstBytes, read from n on, masks the first 32-n bytes of a vector.
//
//nolint:unused // the assembly reads it
var firstBytes = [64]byte(append(bytes.Repeat([]byte{0xFF}, 32), make([]byte, 32)...))

// sortShuffles serves 16 ranks by two bytes of a bitmap. The first byte's entry has
// its lefts in front, its rights backwards at the end, and eight zeros between. The
// second's entries have eight zeros before each, and are read from so far on that
// they fill that gap.
//
//nolint:unused // the assembly reads it
var sortShuffles = func() (shuffles [2*256 + 1][16]byte) {
	for mask, order := range &mergeOrder {
		for i, from := range order {
			if from < 8 {
				shuffles[mask][from], shuffles[256+mask][8+from] = byte(i), byte(8+i)
			} else {
				shuffles[mask][23-from], shuffles[256+mask][23-from] = byte(i), byte(8+i)
			}
		}
	}
	return shuffles
}()
