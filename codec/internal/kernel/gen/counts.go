package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func constantDouble(value uint64) reg.VecVirtual { return splat(value<<32|value, vector()) }

func tally() {
	implementShared("tallyVec")
	c := argument("c")
	limit := copyOf(c)
	ADDQ(U32(4*256), limit)
	zero := constantDouble(0)
	one := constantDouble(1)
	low := constantDouble(0xFFFF)
	curve := constantDouble(uint64(constant("curve")))
	bias := constantDouble(127 << 16)
	total, zeros, ones, logs := constantDouble(0), constantDouble(0), constantDouble(0), constantDouble(0)
	loop("vector", c, limit, vectorSize(), func() {
		count := load(at(c, 0))
		line := vector()
		x := vector()
		vpaddd(count, total, total)
		vpcmpeqd(zero, count, x)
		vpsubd(x, zeros, zeros)
		vpcmpeqd(one, count, x)
		vpsubd(x, ones, ones)
		vcvtdq2ps(count, line)
		vpsrld(Imm(7), line, line)
		vpandn(low, line, x)
		vpmulhuw(line, x, x)
		vpmulhuw(curve, x, x)
		vpsubd(bias, line, line)
		vpaddd(x, line, line)
		vpsrld(Imm(uint64(16-constant("LogBits"))), line, line)
		vpmulld(count, line, line)
		vpaddd(line, logs, logs)
	})
	vphaddd(zeros, total, total)
	vphaddd(logs, ones, ones)
	vphaddd(ones, total, total)
	results := addLanes(total, vpaddd)
	for i := range 4 {
		result := GP32()
		vpextrd(Imm(uint64(i)), results, result)
		Store(result, ReturnIndex(i))
	}
	finish()
}

func sum() {
	implementShared("sumVec")
	dst := argument("dst")
	a := argument("a")
	b := argument("b")
	i := zeroed()
	n := GP64()
	MOVQ(U32(4*256), n)
	loop("vector", i, n, vectorSize(), func() {
		x := load(indexed(a, i))
		vpaddd(indexed(b, i), x, x)
		move(x, indexed(dst, i))
	})
	finish()
}
