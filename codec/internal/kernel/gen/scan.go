package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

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
		x := loadZ(indexed(src, i))
		row := ZMM()
		bit := ZMM()
		absent := K()
		hits := GP64()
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

func findAbsent() {
	implementShared("findAbsentVec")
	src, set := base("src"), argument("set")
	low, high := eachLane(at(set, 0)), eachLane(at(set, 16))
	powers := splat(powersOfTwo, vector())
	topBit := splatByte(0x80, vector())
	seven := splatByte(7, vector())
	findFirst("src", vectorSize(), func(i reg.Register) reg.Register {
		x := load(indexed(src, i))
		row := vector()
		bit := vector()
		hits := GP64()
		vpsrlw(Imm(4), x, bit)
		vpand(seven, bit, bit)
		vpshufb(bit, powers, bit)
		vpshufb(x, low, row)
		vpxor(topBit, x, x)
		vpshufb(x, high, x)
		vpor(x, row, row)
		vpandn(bit, row, row)
		vpcmpeqb(bit, row, row)
		vpmovmskb(row, hits.As32())
		return hits
	})
}

func findPair() {
	implementShared("findPairVec")
	first, second := base("first"), base("second")
	a, b := splatArgument("a", vector()), splatArgument("b", vector())
	findFirst("first", vectorSize(), func(i reg.Register) reg.Register {
		x := vector()
		y := vector()
		hits := GP64()
		vpcmpeqb(indexed(first, i), a, x)
		vpcmpeqb(indexed(second, i), b, y)
		vpand(x, y, x)
		vpmovmskb(x, hits.As32())
		return hits
	})
}

func countEqual() {
	implementShared("countEqualVec")
	counts := base("counts")
	a := base("a")
	b := base("b")
	n := length("a")
	zero := zeroVector()
	limit := length("counts")
	ADDQ(b, limit)
	loop("offset", b, limit, 1, func() {
		i := zeroed()
		tally := vector()
		x := vector()
		vpxor(tally, tally, tally)
		Label("chunk")
		for offset := 0; offset < chunk; offset += vectorSize() {
			move(indexed(b, i).Offset(offset), x)
			vpcmpeqb(indexed(a, i).Offset(offset), x, x)
			vpsubb(x, tally, tally)
		}
		ADDQ(Imm(chunk), i)
		CMPQ(i, n)
		JB(LabelRef("chunk"))
		vpsadbw(zero, tally, tally)
		vpextrw(Imm(0), sumQuads(tally), at(counts, 0))
		ADDQ(Imm(2), counts)
	})
	finish()
}

// sumQuads adds the 64-bit numbers of x, into the lowest.
func sumQuads(x reg.VecVirtual) reg.Register {
	sum, upper := addLanes(x, vpaddq), XMM()
	vpunpckhqdq(sum, sum, upper)
	vpaddq(upper, sum, sum)
	return sum
}
