package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func counts() {
	tally()
	sum()
}

func splatDouble(value uint64) reg.VecVirtual { return splat(value<<32|value, YMM()) }

func tally() {
	implement("tallyVec")
	c := argument("c")
	limit := copyOf(c)
	ADDQ(U32(4*256), limit)
	zero, one, low, curve, bias := splatDouble(0), splatDouble(1), splatDouble(0xFFFF), splatDouble(uint64(constant("curve"))), splatDouble(127<<16)
	total, zeros, ones, logs := splatDouble(0), splatDouble(0), splatDouble(0), splatDouble(0)
	loop("vector", c, limit, 32, func() {
		count, line, x := loadY(at(c, 0)), YMM(), YMM()
		VPADDD(count, total, total)
		VPCMPEQD(zero, count, x)
		VPSUBD(x, zeros, zeros)
		VPCMPEQD(one, count, x)
		VPSUBD(x, ones, ones)
		VCVTDQ2PS(count, line)
		VPSRLD(Imm(7), line, line)
		VPANDN(low, line, x)
		VPMULHUW(line, x, x)
		VPMULHUW(curve, x, x)
		VPSUBD(bias, line, line)
		VPADDD(x, line, line)
		VPSRLD(Imm(uint64(16-constant("LogBits"))), line, line)
		VPMULLD(count, line, line)
		VPADDD(line, logs, logs)
	})
	VPHADDD(zeros, total, total)
	VPHADDD(logs, ones, ones)
	VPHADDD(ones, total, total)
	VEXTRACTI128(Imm(1), total, ones.AsX())
	VPADDD(ones.AsX(), total.AsX(), total.AsX())
	for i := range 4 {
		result := GP32()
		VPEXTRD(Imm(uint64(i)), total.AsX(), result)
		Store(result, ReturnIndex(i))
	}
	finish()
}

func sum() {
	implement("sumVec")
	dst, a, b, i, n := argument("dst"), argument("a"), argument("b"), zeroed(), GP64()
	MOVQ(U32(4*256), n)
	loop("vector", i, n, 32, func() {
		x := loadY(indexed(a, i))
		VPADDD(indexed(b, i), x, x)
		VMOVDQU(x, indexed(dst, i))
	})
	finish()
}
