package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func merge() {
	mergeAVX2("mergeVec", true)
	mergeAVX2("mergeSymbolVec", false)
	countOnesAVX2()
	merge512("merge512", true)
	merge512("mergeSymbol512", false)
	countOnes512()
}

// mergeAVX2 takes 16 outputs in each half of a register.
func mergeAVX2(name string, hasLeft bool) {
	implement(name)
	dst, bitmap, right := base("dst"), base("bitmap"), base("right")
	limit, shuffles := end(dst, "dst"), global("mergeShuffles")
	var left reg.Register
	constant := YMM()
	if hasLeft {
		left = base("left")
		VPCMPEQB(constant, constant, constant)
	} else {
		splatArgument("symbol", constant)
	}
	sweep := sweeper(chunk)
	loop("chunk", dst, limit, chunk, func() {
		word := GP64()
		sweep()
		prefetchInput(bitmap)
		MOVQ(at(bitmap, 0), word)
		for i := range 2 {
			entry := func(j int) Mem { return indexed(shuffles, tableOffset(word, 4*i+j)).Offset(j % 2 * 256 * 16) }
			index := halves(entry(0), entry(2))
			VPADDB(halves(entry(1), entry(3)), index, index)
			early, ones := GP64(), GP64()
			MOVWLZX(at(bitmap, 4*i), early.As32())
			POPCNTL(early.As32(), early.As32())
			MOVL(at(bitmap, 4*i), ones.As32())
			POPCNTL(ones.As32(), ones.As32())
			x := halves(at(right, 0), indexed(right, early))
			VPSHUFB(index, x, x)
			ADDQ(ones, right)
			if hasLeft {
				NEGQ(early)
				y := halves(at(left, 32*i), indexed(left, early).Offset(32*i+16))
				VPXOR(constant, index, index)
				VPSHUFB(index, y, y)
				VPOR(y, x, x)
				SUBQ(ones, left)
			} else {
				VPBLENDVB(index, constant, x, x)
			}
			VMOVDQU(x, at(dst, 32*i))
		}
		if hasLeft {
			ADDQ(Imm(chunk), left)
		}
		ADDQ(Imm(8), bitmap)
	})
	finish()
}

// countOnes takes any length, as most bitmaps are short. It reads up to 31 bytes past that.
func countOnesAVX2() {
	implement("countOnesVec")
	bitmap, n, zero, total := base("bitmap"), length("bitmap"), splat(0, YMM()), splat(0, YMM())
	perNibble, nibble := shuffleOf(0x03020201_02010100, 0x04030302_03020201), splatByte(15, YMM())
	count := func(x reg.VecVirtual) {
		high := YMM()
		VPSRLW(Imm(4), x, high)
		for _, half := range []reg.VecVirtual{x, high} {
			VPAND(nibble, half, half)
			VPSHUFB(half, perNibble, half)
		}
		VPADDB(high, x, x)
		VPSADBW(zero, x, x)
		VPADDQ(x, total, total)
	}
	ADDQ(bitmap, n)
	SUBQ(Imm(32), n)
	CMPQ(bitmap, n)
	JAE(LabelRef("last"))
	loop("vector", bitmap, n, 32, func() { count(loadY(at(bitmap, 0))) })
	Label("last")
	SUBQ(n, bitmap) // how many of the next 32 bytes are too many
	x := loadY(indexed(global("firstBytes"), bitmap))
	VPAND(indexed(n, bitmap), x, x)
	count(x)
	VMOVQ(sumQuads(total), n)
	finishWith(n)
}

func merge512(name string, hasLeft bool) {
	implement(name)
	dst, bitmap, right := base("dst"), base("bitmap"), base("right")
	limit := end(dst, "dst")
	var left, symbol reg.Register
	if hasLeft {
		left = base("left")
	} else {
		symbol = splatArgument("symbol", ZMM())
	}
	sweep := sweeper(chunk)
	loop("chunk", dst, limit, chunk, func() {
		x, fromRight, ones := ZMM(), K(), GP64()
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
	tail, tailMask, inTail, sum, x := GP64(), GP64(), K(), ZMM(), ZMM()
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
