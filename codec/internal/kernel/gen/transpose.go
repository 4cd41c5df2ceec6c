package main

import (
	"fmt"
	"iter"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Both directions take 16 records for each lane in a turn, so no shuffle crosses lanes.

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

// shuffleOf has two 64-bit constants in each lane.
func shuffleOf(low, high uint64) reg.VecVirtual {
	x := splat(low, vector())
	vpunpcklqdq(splat(high, vector()), x, x)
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
		low, high := vector(), vector()
		vpunpcklbw(in[half+j], in[j], low)
		vpunpckhbw(in[half+j], in[j], high)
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
		vpshufb(evenThenOdd, a, a)
		vpshufb(evenThenOdd, b, b)
		out[j], out[half+j] = vector(), vector()
		vpunpcklqdq(b, a, out[j])
		vpunpckhqdq(b, a, out[half+j])
	}
	return out
}

// rotateRecords turns records of 2 or 4 bytes left by so many bits.
func rotateRecords(x reg.VecVirtual, width, by int) {
	if by == 0 {
		return
	}
	left := vpsllw
	right := vpsrlw
	wrapped := vector()
	if width == 4 {
		left, right = vpslld, vpsrld
	}
	right(Imm(uint64(8*width-by)), x, wrapped)
	left(Imm(uint64(by)), x, x)
	vpor(wrapped, x, x)
}

func split(name string, width, rotation int) {
	implementShared(fmt.Sprint(name, width))
	evenThenOdd := shuffleOf(evenBytes, oddBytes)
	planes := planeStarts(width)
	i := argument("at")
	src := base("src")
	loop("records", src, end(src, "src"), vectorSize()*width, func() {
		x := make([]reg.VecVirtual, width)
		for j := range x {
			x[j] = loadLanes(func(lane int) Mem { return at(src, laneSize*(lane*width+j)) })
			rotateRecords(x[j], width, rotation)
		}
		for w := width; w > 1; w /= 2 {
			x = deinterleave(x, evenThenOdd)
		}
		for j := range x {
			move(x[j], indexed(planes[j], i))
		}
		ADDQ(U8(vectorSize()), i)
	})
	finish()
}

func join(name string, width, rotation int) {
	implementShared(fmt.Sprint(name, width))
	planes := planeStarts(width)
	i := argument("at")
	dst := base("dst")
	loop("records", dst, end(dst, "dst"), vectorSize()*width, func() {
		x := make([]reg.VecVirtual, width)
		for j := range x {
			x[j] = load(indexed(planes[j], i))
		}
		for w := width; w > 1; w /= 2 {
			x = interleave(x)
		}
		for j, records := range inMemoryOrder(x) {
			rotateRecords(records, width, rotation)
			move(records, at(dst, vectorSize()*j))
		}
		ADDQ(U8(vectorSize()), i)
	})
	finish()
}

// inMemoryOrder yields vectors with all the first lanes of x, and then all the second ones.
func inMemoryOrder(x []reg.VecVirtual) iter.Seq2[int, reg.VecVirtual] {
	if current.lanes == 1 {
		return slices.All(x)
	}
	return func(yield func(int, reg.VecVirtual) bool) {
		for lane, selector := range []uint64{0x20, 0x31} {
			for j := 0; j < len(x); j += 2 {
				both := vector()
				VPERM2I128(Imm(selector), x[j+1], x[j], both)
				if !yield((lane*len(x)+j)/2, both) {
					return
				}
			}
		}
	}
}

// split3 sorts each four records by column, and transposes those groups.
func split3() {
	implementShared("split3")
	byColumn := shuffleOf(0x0A070401_09060300, 0x80808080_0B080502)
	planes := planeStarts(3)
	i := argument("at")
	src := base("src")
	loop("records", src, end(src, "src"), vectorSize()*3, func() {
		var x [4]reg.VecVirtual
		for j := range x {
			x[j] = loadLanes(func(lane int) Mem { return at(src, 12*(4*lane+j)) })
			vpshufb(byColumn, x[j], x[j])
		}
		var low, high [2]reg.VecVirtual
		for j := range low {
			low[j], high[j] = vector(), vector()
			vpunpckldq(x[2*j+1], x[2*j], low[j])
			vpunpckhdq(x[2*j+1], x[2*j], high[j])
		}
		vpunpcklqdq(low[1], low[0], x[0])
		vpunpckhqdq(low[1], low[0], x[1])
		vpunpcklqdq(high[1], high[0], x[2])
		for j := range planes {
			move(x[j], indexed(planes[j], i))
		}
		ADDQ(U8(vectorSize()), i)
	})
	finish()
}

// join3 makes records of four bytes, and closes them up.
func join3() {
	implementShared("join3")
	closeUp := shuffleOf(0x09080605_04020100, 0x80808080_0E0D0C0A)
	planes := planeStarts(3)
	i := argument("at")
	dst := base("dst")
	loop("records", dst, end(dst, "dst"), vectorSize()*3, func() {
		var x []reg.VecVirtual
		for j := range planes {
			x = append(x, load(indexed(planes[j], i)))
		}
		x = interleave(interleave(append(x, x[0])))
		for j := range x {
			vpshufb(closeUp, x[j], x[j])
		}
		for lane := range current.lanes {
			for j := range x {
				storeLane(x[j], lane, at(dst, 12*(4*lane+j)))
			}
		}
		ADDQ(U8(vectorSize()), i)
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
	implementShared("splitStrip")
	evenThenOdd := shuffleOf(evenBytes, oddBytes)
	planes := planeStarts(8)
	i := argument("at")
	src := base("src")
	width := argument("width")
	limit := end(src, "src")
	loop("records", src, limit, 0, func() {
		x := make([]reg.VecVirtual, 8)
		for lane := range current.lanes {
			eachPair(src, width, func(j int, first, second Mem) {
				pair := splatQuad(first, vector()) // writing it whole tells avo that it is new
				vmovhps(second, pair.AsX())
				if lane == 0 {
					x[j] = pair
				} else {
					VINSERTI128(Imm(1), pair.AsX(), x[j], x[j])
				}
			})
		}
		for range 3 {
			x = deinterleave(x, evenThenOdd)
		}
		for j := len(x) - 1; j >= 0; j-- {
			move(x[j], indexed(planes[j], i))
		}
		ADDQ(U8(vectorSize()), i)
	})
	finish()
}

func joinStrip() {
	implementShared("joinStrip")
	planes := planeStarts(8)
	i := argument("at")
	dst := base("dst")
	width := argument("width")
	loop("records", dst, end(dst, "dst"), 0, func() {
		x := make([]reg.VecVirtual, 8)
		for j := range x {
			x[j] = load(indexed(planes[j], i))
		}
		x = interleave(interleave(interleave(x)))
		for lane := range current.lanes {
			eachPair(dst, width, func(j int, first, second Mem) {
				pair := takeLane(x[j], lane)
				moveQuad(pair, first)
				vmovhps(pair, second)
			})
		}
		ADDQ(U8(vectorSize()), i)
	})
	finish()
}
