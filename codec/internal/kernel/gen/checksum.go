package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// foldFactors returns the two factors, in the low 16 bytes of a vector.
func foldFactors(vector reg.VecVirtual) reg.VecVirtual {
	low, high := GP64(), GP64()
	MOVQ(U64(constant("foldLow")), low)
	MOVQ(U64(constant("foldHigh")), high)
	VMOVQ(low, vector.AsX())
	VPINSRQ(Imm(1), high, vector.AsX(), vector.AsX())
	return vector
}

// The immediates of VPCLMULQDQ that choose both low halves, and both high ones.
const lowHalves, highHalves = 0x00, 0x11

func foldAVX2() {
	implement("foldVec")
	state := argument("state")
	src := base("src")
	factors := foldFactors(YMM())
	VINSERTI128(Imm(1), factors.AsX(), factors, factors)
	var lanes []reg.VecVirtual
	for offset := 0; offset < constant("foldSize"); offset += 32 {
		lanes = append(lanes, load(at(state, offset)))
	}
	loop("turn", src, end(src, "src"), constant("foldSize"), func() {
		for i, x := range lanes {
			high := YMM()
			VPCLMULQDQ(Imm(highHalves), factors, x, high)
			VPCLMULQDQ(Imm(lowHalves), factors, x, x)
			VPXOR(at(src, 32*i), high, high)
			VPXOR(high, x, x)
		}
	})
	for i, x := range lanes {
		VMOVDQU(x, at(state, 32*i))
	}
	finish()
}

func fold512() {
	implement("fold512")
	state := argument("state")
	src := base("src")
	factors := foldFactors(ZMM())
	VSHUFI64X2(Imm(0), factors, factors, factors)
	var lanes []reg.VecVirtual
	for offset := 0; offset < constant("foldSize"); offset += 64 {
		lanes = append(lanes, loadZ(at(state, offset)))
	}
	loop("turn", src, end(src, "src"), constant("foldSize"), func() {
		const xorOfThree = 0x96
		for i, x := range lanes {
			high := ZMM()
			VPCLMULQDQ(Imm(highHalves), factors, x, high)
			VPCLMULQDQ(Imm(lowHalves), factors, x, x)
			VPTERNLOGQ(Imm(xorOfThree), at(src, 64*i), high, x)
		}
	})
	for i, x := range lanes {
		VMOVDQU64(x, at(state, 64*i))
	}
	finish()
}

func extendedFeatures() {
	implement("extendedFeatures")
	MOVL(U32(7), reg.EAX)
	XORL(reg.ECX, reg.ECX)
	CPUID()
	Store(reg.ECX, ReturnIndex(0))
	RET()
}

func divide() {
	implementShared("divideVec")
	ring := base("ring")
	n := length("ring")
	i := zeroed()
	others := []reg.Register{base("src"), base("a"), base("b"), base("c")}
	loop("unit", i, n, vectorSize(), func() {
		x := load(indexed(ring, i))
		for _, other := range others {
			vpxor(indexed(other, i), x, x)
		}
		move(x, indexed(ring, i))
	})
	finish()
}
