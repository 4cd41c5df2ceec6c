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
		split("split", width, 0)
		join("join", width, 0)
		if width < 8 {
			split("splitFloats", width, 1)
			join("joinFloats", width, 8*width-1)
		}
	}
	split3()
	join3()
	splitStrip()
	joinStrip()
}

const evenBytes, oddBytes = 0x0E0C0A0806040200, 0x0F0D0B0907050301

// shuffleOf has two 64-bit constants in each half.
func shuffleOf(low, high uint64) reg.VecVirtual {
	x := splat(low, YMM())
	VPUNPCKLQDQ(splat(high, YMM()), x, x)
	return x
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

// rotateRecords turns records of 2 or 4 bytes left by so many bits.
func rotateRecords(x reg.VecVirtual, width, by int) {
	if by == 0 {
		return
	}
	left, right, wrapped := VPSLLW, VPSRLW, YMM()
	if width == 4 {
		left, right = VPSLLD, VPSRLD
	}
	right(Imm(uint64(8*width-by)), x, wrapped)
	left(Imm(uint64(by)), x, x)
	VPOR(wrapped, x, x)
}

func split(name string, width, rotation int) {
	implement(fmt.Sprint(name, width))
	evenThenOdd := shuffleOf(evenBytes, oddBytes)
	planes, i, src := planeStarts(width), argument("at"), base("src")
	loop("records", src, end(src, "src"), 32*width, func() {
		x := make([]reg.VecVirtual, width)
		for j := range x {
			x[j] = halves(at(src, 16*j), at(src, 16*(width+j)))
			rotateRecords(x[j], width, rotation)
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

func join(name string, width, rotation int) {
	implement(fmt.Sprint(name, width))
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
				rotateRecords(both, width, rotation)
				VMOVDQU(both, at(dst, 16*(half*width+j)))
			}
		}
		ADDQ(Imm(32), i)
	})
	finish()
}

// split3 sorts each four records by column, and transposes those groups.
func split3() {
	implement("split3")
	byColumn := shuffleOf(0x0A070401_09060300, 0x80808080_0B080502)
	planes, i, src := planeStarts(3), argument("at"), base("src")
	loop("records", src, end(src, "src"), 32*3, func() {
		var x [4]reg.VecVirtual
		for j := range x {
			x[j] = halves(at(src, 12*j), at(src, 12*(4+j)))
			VPSHUFB(byColumn, x[j], x[j])
		}
		var low, high [2]reg.VecVirtual
		for j := range low {
			low[j], high[j] = YMM(), YMM()
			VPUNPCKLDQ(x[2*j+1], x[2*j], low[j])
			VPUNPCKHDQ(x[2*j+1], x[2*j], high[j])
		}
		VPUNPCKLQDQ(low[1], low[0], x[0])
		VPUNPCKHQDQ(low[1], low[0], x[1])
		VPUNPCKLQDQ(high[1], high[0], x[2])
		for j := range planes {
			VMOVDQU(x[j], indexed(planes[j], i))
		}
		ADDQ(Imm(32), i)
	})
	finish()
}

// join3 makes records of four bytes, and closes them up.
func join3() {
	implement("join3")
	closeUp := shuffleOf(0x09080605_04020100, 0x80808080_0E0D0C0A)
	planes, i, dst := planeStarts(3), argument("at"), base("dst")
	loop("records", dst, end(dst, "dst"), 32*3, func() {
		var x []reg.VecVirtual
		for j := range planes {
			x = append(x, loadY(indexed(planes[j], i)))
		}
		x = interleave(interleave(append(x, x[0])))
		for j := range x {
			VPSHUFB(closeUp, x[j], x[j])
			VMOVDQU(x[j].AsX(), at(dst, 12*j))
		}
		for j := range x {
			VEXTRACTI128(Imm(1), x[j], at(dst, 12*(4+j)))
		}
		ADDQ(Imm(32), i)
	})
	finish()
}

// eachPair gives the addresses of the next sixteen records, two at a time.
func eachPair(records, width reg.Register, use func(j int, first, second Mem)) {
	for j := range 8 {
		use(j, at(records, 0), indexed(records, width))
		LEAQ(Mem{Base: records, Index: width, Scale: 2}, records)
	}
}

func splitStrip() {
	implement("splitStrip")
	evenThenOdd := shuffleOf(evenBytes, oddBytes)
	planes, i, src, width := planeStarts(8), argument("at"), base("src"), argument("width")
	limit := end(src, "src")
	loop("records", src, limit, 0, func() {
		x := make([]reg.VecVirtual, 8)
		for half := range 2 {
			eachPair(src, width, func(j int, first, second Mem) {
				var pair reg.Register = XMM()
				if half == 0 {
					x[j] = YMM()
					VPBROADCASTQ(first, x[j])
					pair = x[j].AsX()
				} else {
					VMOVQ(first, pair)
				}
				VMOVHPS(second, pair, pair)
				if half > 0 {
					VINSERTI128(Imm(1), pair, x[j], x[j])
				}
			})
		}
		for range 3 {
			x = deinterleave(x, evenThenOdd)
		}
		for j := len(x) - 1; j >= 0; j-- {
			VMOVDQU(x[j], indexed(planes[j], i))
		}
		ADDQ(Imm(32), i)
	})
	finish()
}

func joinStrip() {
	implement("joinStrip")
	planes, i, dst, width := planeStarts(8), argument("at"), base("dst"), argument("width")
	loop("records", dst, end(dst, "dst"), 0, func() {
		x := make([]reg.VecVirtual, 8)
		for j := range x {
			x[j] = loadY(indexed(planes[j], i))
		}
		x = interleave(interleave(interleave(x)))
		for half := range 2 {
			eachPair(dst, width, func(j int, first, second Mem) {
				if half > 0 {
					VEXTRACTI128(Imm(1), x[j], x[j].AsX())
				}
				VMOVQ(x[j].AsX(), first)
				VMOVHPS(x[j].AsX(), second)
			})
		}
		ADDQ(Imm(32), i)
	})
	finish()
}
