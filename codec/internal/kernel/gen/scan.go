package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func scans() {
	findAbsent512()
	findAbsentAVX2()
	findPair()
	countEqual()
}

// findFirst returns the index of the first hit in a slice, or its length. hits
// gives one bit for each of the step bytes at index i.
func findFirst(slice string, step int, hits func(i reg.Register) reg.Register) {
	i, n := zeroed(), length(slice)
	var found reg.Register
	loop("vector", i, n, step, func() {
		found = hits(i)
		TESTQ(found, found)
		JNZ(LabelRef("found"))
	})
	finishWith(n)
	Label("found")
	TZCNTQ(found, found)
	ADDQ(found, i)
	finishWith(i)
}

// powersOfTwo is the bytes 1, 2, 4 ... 128.
const powersOfTwo = 0x8040201008040201

func findAbsent512() {
	implement("findAbsent512")
	src, set := base("src"), argument("set")
	low, high := ZMM(), ZMM()
	VBROADCASTI32X4(at(set, 0), low)
	VBROADCASTI32X4(at(set, 16), high)
	powers, topBit := splat(powersOfTwo, ZMM()), splatByte(0x80, ZMM())
	findFirst("src", 64, func(i reg.Register) reg.Register {
		x, row, bit, absent, hits := loadZ(indexed(src, i)), ZMM(), ZMM(), K(), GP64()
		VPSRLW(Imm(4), x, bit)
		VPERMB(powers, bit, bit)
		VPSHUFB(x, low, row)
		VPXORD(topBit, x, x)
		VPSHUFB(x, high, x)
		VPORD(x, row, row)
		VPTESTNMB(bit, row, absent)
		KMOVQ(absent, hits)
		return hits
	})
}

func findAbsentAVX2() {
	implement("findAbsentVec")
	src, set := base("src"), argument("set")
	low, high := bothHalves(at(set, 0)), bothHalves(at(set, 16))
	powers, topBit, seven := splat(powersOfTwo, YMM()), splatByte(0x80, YMM()), splatByte(7, YMM())
	findFirst("src", 32, func(i reg.Register) reg.Register {
		x, row, bit, hits := loadY(indexed(src, i)), YMM(), YMM(), GP64()
		VPSRLW(Imm(4), x, bit)
		VPAND(seven, bit, bit)
		VPSHUFB(bit, powers, bit)
		VPSHUFB(x, low, row)
		VPXOR(topBit, x, x)
		VPSHUFB(x, high, x)
		VPOR(x, row, row)
		VPANDN(bit, row, row)
		VPCMPEQB(bit, row, row)
		VPMOVMSKB(row, hits.As32())
		return hits
	})
}

func findPair() {
	implement("findPairVec")
	first, second := base("first"), base("second")
	a, b := splatArgument("a", YMM()), splatArgument("b", YMM())
	findFirst("first", 32, func(i reg.Register) reg.Register {
		x, y, hits := YMM(), YMM(), GP64()
		VPCMPEQB(indexed(first, i), a, x)
		VPCMPEQB(indexed(second, i), b, y)
		VPAND(x, y, x)
		VPMOVMSKB(x, hits.As32())
		return hits
	})
}

func countEqual() {
	implement("countEqualVec")
	counts, a, b, n, zero := base("counts"), base("a"), base("b"), length("a"), splat(0, YMM())
	limit := length("counts")
	ADDQ(b, limit)
	loop("offset", b, limit, 1, func() {
		i, tally, x := zeroed(), YMM(), YMM()
		VPXOR(tally, tally, tally)
		Label("chunk")
		for h := range 2 {
			VMOVDQU(indexed(b, i).Offset(32*h), x)
			VPCMPEQB(indexed(a, i).Offset(32*h), x, x)
			VPSUBB(x, tally, tally)
		}
		ADDQ(Imm(chunk), i)
		CMPQ(i, n)
		JB(LabelRef("chunk"))
		VPSADBW(zero, tally, tally)
		VPEXTRW(Imm(0), sumQuads(tally), at(counts, 0))
		ADDQ(Imm(2), counts)
	})
	finish()
}

// sumQuads adds the four 64-bit numbers of x, into the lowest.
func sumQuads(x reg.VecVirtual) reg.Register {
	y := XMM()
	VEXTRACTI128(Imm(1), x, y)
	VPADDQ(y, x.AsX(), x.AsX())
	VPUNPCKHQDQ(x.AsX(), x.AsX(), y)
	VPADDQ(y, x.AsX(), x.AsX())
	return x.AsX()
}
