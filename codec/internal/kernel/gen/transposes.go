package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Both directions take 32 records a turn. The low halves of the registers hold
// the first 16 and the high halves the rest, so no shuffle crosses halves.

func transposes() {
	for _, width := range []int{2, 4, 8} {
		split(width)
		join(width)
	}
}

func planeStarts(width int) []reg.Register {
	const sliceSize = 24
	planes := base("planes")
	starts := make([]reg.Register, width)
	for j := range starts {
		starts[j] = GP64()
		MOVQ(at(planes, sliceSize*j), starts[j])
	}
	return starts
}

// interleave zips the bytes of the first half of the registers with those of
// the second half. That rotates the bits of every byte's position left by one:
// log2(width) rounds turn planes into records.
func interleave(in []reg.VecVirtual) (out []reg.VecVirtual) {
	for j, half := 0, len(in)/2; j < half; j++ {
		low, high := YMM(), YMM()
		VPUNPCKLBW(in[half+j], in[j], low)
		VPUNPCKHBW(in[half+j], in[j], high)
		out = append(out, low, high)
	}
	return out
}

// deinterleave undoes interleave. Each register must first be shuffled to hold
// its even bytes, then its odd bytes.
func deinterleave(in []reg.VecVirtual, evenThenOdd reg.VecVirtual) []reg.VecVirtual {
	out := make([]reg.VecVirtual, len(in))
	for j, half := 0, len(in)/2; j < half; j++ {
		a, b := in[2*j], in[2*j+1]
		VPSHUFB(evenThenOdd, a, a)
		VPSHUFB(evenThenOdd, b, b)
		out[j], out[half+j] = YMM(), YMM()
		VPUNPCKLQDQ(b, a, out[j])
		VPUNPCKHQDQ(b, a, out[half+j])
	}
	return out
}

func split(width int) {
	implement(fmt.Sprint("split", width))
	evenThenOdd := splat(0x0E0C0A0806040200, YMM())
	VPUNPCKLQDQ(splat(0x0F0D0B0907050301, YMM()), evenThenOdd, evenThenOdd)
	planes, i, src := planeStarts(width), argument("at"), base("src")
	loop("records", src, end(src, "src"), 32*width, func() {
		x := make([]reg.VecVirtual, width)
		for j := range x {
			x[j] = bothHalves(at(src, 16*j))
			VINSERTI128(Imm(1), at(src, 16*(width+j)), x[j], x[j])
		}
		for w := width; w > 1; w /= 2 {
			x = deinterleave(x, evenThenOdd)
		}
		for j := range x {
			VMOVDQU(x[j], indexed(planes[j], i))
		}
		ADDQ(Imm(32), i)
	})
	finish()
}

func join(width int) {
	implement(fmt.Sprint("join", width))
	planes, i, dst := planeStarts(width), argument("at"), base("dst")
	loop("records", dst, end(dst, "dst"), 32*width, func() {
		x := make([]reg.VecVirtual, width)
		for j := range x {
			x[j] = loadY(indexed(planes[j], i))
		}
		for w := width; w > 1; w /= 2 {
			x = interleave(x)
		}
		for half, selector := range []uint64{0x20, 0x31} {
			for j := 0; j < width; j += 2 {
				both := YMM()
				VPERM2I128(Imm(selector), x[j+1], x[j], both)
				VMOVDQU(both, at(dst, 16*(half*width+j)))
			}
		}
		ADDQ(Imm(32), i)
	})
	finish()
}
