package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// merge takes 16 outputs in each lane.
func merge(name string, hasLeft bool) {
	implementShared(name)
	dst := base("dst")
	bitmap := base("bitmap")
	right := base("right")
	limit, shuffles := end(dst, "dst"), global("mergeShuffles")
	var left reg.Register
	constant := vector()
	if hasLeft {
		left = base("left")
		vpcmpeqb(constant, constant, constant)
	} else {
		splatArgument("symbol", constant)
	}
	sweep := sweeper(chunk)
	loop("chunk", dst, limit, chunk, func() {
		word := GP64()
		sweep()
		prefetchInput(bitmap)
		MOVQ(at(bitmap, 0), word)
		for offset := 0; offset < chunk; offset += vectorSize() {
			entries := func(half int) reg.VecVirtual {
				return loadLanes(func(lane int) Mem {
					entry := tableOffset(at(bitmap, 0), word, offset/8+2*lane+half)
					return indexed(shuffles, entry).Offset(half * 256 * laneSize)
				})
			}
			index := entries(0)
			vpaddb(entries(1), index, index)
			early, all := countBits(at(bitmap, offset/8))
			x := loadLanes(func(lane int) Mem { return [...]Mem{at(right, 0), indexed(right, early)}[lane] })
			vpshufb(index, x, x)
			ADDQ(all, right)
			if hasLeft {
				y := loadLanes(func(lane int) Mem {
					if lane == 0 {
						return at(left, offset)
					}
					NEGQ(early)
					return indexed(left, early).Offset(offset + laneSize)
				})
				vpxor(constant, index, index)
				vpshufb(index, y, y)
				vpor(y, x, x)
				SUBQ(all, left)
			} else {
				blend(index, constant, x)
			}
			move(x, at(dst, offset))
		}
		if hasLeft {
			ADDQ(Imm(chunk), left)
		}
		ADDQ(Imm(8), bitmap)
	})
	finish()
}

// countBits counts the ones of a bitmap for the first lane of a vector, and for all its lanes.
func countBits(bitmap Mem) (early, all reg.GPVirtual) {
	early = GP64()
	MOVWLZX(bitmap, early.As32())
	POPCNTL(early.As32(), early.As32())
	if current.lanes == 1 {
		return early, early
	}
	all = GP64()
	MOVL(bitmap, all.As32())
	POPCNTL(all.As32(), all.As32())
	return early, all
}

// countOnes takes any length, as most bitmaps are short. It reads up to 31 bytes past that.
func countOnes() {
	implementShared("countOnesVec")
	bitmap := base("bitmap")
	n := length("bitmap")
	zero := zeroVector()
	total := zeroVector()
	perNibble, nibble := shuffleOf(0x03020201_02010100, 0x04030302_03020201), splatByte(15, vector())
	count := func(x reg.VecVirtual) {
		high := vector()
		vpsrlw(Imm(4), x, high)
		for _, half := range []reg.VecVirtual{x, high} {
			vpand(nibble, half, half)
			vpshufb(half, perNibble, half)
		}
		vpaddb(high, x, x)
		vpsadbw(zero, x, x)
		vpaddq(x, total, total)
	}
	ADDQ(bitmap, n)
	SUBQ(U8(vectorSize()), n)
	CMPQ(bitmap, n)
	JAE(LabelRef("last"))
	loop("vector", bitmap, n, vectorSize(), func() { count(load(at(bitmap, 0))) })
	Label("last")
	SUBQ(n, bitmap) // how many of the next vector's bytes are too many
	x := load(indexed(global("firstBytes"), bitmap).Offset(wideSize - vectorSize()))
	vpand(indexed(n, bitmap), x, x)
	count(x)
	moveQuad(sumQuads(total), n)
	finishWith(n)
}

func merge512(name string, hasLeft bool) {
	implement(name)
	dst := base("dst")
	bitmap := base("bitmap")
	right := base("right")
	limit := end(dst, "dst")
	var left, symbol reg.Register
	if hasLeft {
		left = base("left")
	} else {
		symbol = splatArgument("symbol", ZMM())
	}
	sweep := sweeper(chunk)
	loop("chunk", dst, limit, chunk, func() {
		x := ZMM()
		fromRight := K()
		ones := GP64()
		sweep()
		prefetchInput(bitmap)
		KMOVQ(at(bitmap, 0), fromRight)
		POPCNTQ(at(bitmap, 0), ones)
		if hasLeft {
			fromLeft := K()
			KNOTQ(fromRight, fromLeft)
			VMOVDQU64(at(left, 0), x)
			VPEXPANDB(x, fromLeft, x)
			ADDQ(Imm(chunk), left)
			SUBQ(ones, left)
		} else {
			VMOVDQA64(symbol, x)
		}
		VPEXPANDB(loadZ(at(right, 0)), fromRight, x)
		VMOVDQU64(x, at(dst, 0))
		ADDQ(ones, right)
		ADDQ(Imm(8), bitmap)
	})
	finish()
}

// countOnes512 alone takes any length: most bitmaps are short, and a masked
// load is cheaper than a tail in Go.
func countOnes512() {
	implement("countOnes512")
	bitmap, n := base("bitmap"), length("bitmap")
	tail := GP64()
	tailMask := GP64()
	inTail := K()
	sum := ZMM()
	x := ZMM()
	MOVQ(n, tail)
	ANDQ(Imm(63), tail)
	SUBQ(tail, n)
	MOVQ(I32(-1), tailMask)
	BZHIQ(tail, tailMask, tailMask)
	KMOVQ(tailMask, inTail)
	VMOVDQU8_Z(indexed(bitmap, n), inTail, sum)
	VPOPCNTQ(sum, sum)
	TESTQ(n, n)
	JZ(LabelRef("total"))
	ADDQ(bitmap, n)
	loop("vector", bitmap, n, 64, func() {
		VPOPCNTQ(at(bitmap, 0), x)
		VPADDQ(x, sum, sum)
	})
	Label("total")
	VEXTRACTI64X4(Imm(1), sum, x.AsY())
	VPADDQ(x.AsY(), sum.AsY(), sum.AsY())
	VEXTRACTI128(Imm(1), sum.AsY(), x.AsX())
	VPADDQ(x.AsX(), sum.AsX(), sum.AsX())
	VPUNPCKHQDQ(sum.AsX(), sum.AsX(), x.AsX())
	VPADDQ(x.AsX(), sum.AsX(), sum.AsX())
	VMOVQ(sum.AsX(), n)
	finishWith(n)
}
