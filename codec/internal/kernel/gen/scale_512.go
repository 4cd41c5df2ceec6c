package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// quantize512 takes eight floats a turn. A mask follows those that still fit.
func quantize512(size int) {
	implement(fmt.Sprint("quantize512x", size))
	src := base("src")
	integers := base("integers")
	corrections := base("corrections")
	s := argument("s")
	i, n := zeroed(), length("integers")
	field := func(name string) reg.VecVirtual { return splatQuad(member("Scaler", s, name), ZMM()) }
	zero := field("zero")
	inverse := field("inverse")
	low := field("low")
	high := field("high")
	step := field("step")
	divisor := field("divisor")
	bias := field("bias")
	least, most := ZMM(), ZMM()
	VBROADCASTI64X4(member("Scaler", s, "least"), least)
	VBROADCASTI64X4(member("Scaler", s, "most"), most)
	order, misfit := ZMM(), splat(uint64(constant("Misfit")), ZMM())
	VBROADCASTI32X4(member("Scaler", s, "order"), order)
	floats := func(x reg.VecVirtual) reg.Register {
		if size == 4 {
			return x.AsY()
		}
		return x
	}
	const lessOrEqual = 2 // a predicate of both comparisons
	loop("vector", i, n, 8, func() {
		bits := ZMM()
		k := ZMM()
		fits := K()
		VPXORQ(bits, bits, bits) // writing it whole tells avo that it is new
		VMOVDQU64(Mem{Base: src, Index: i, Scale: uint8(size)}, floats(bits))
		VPSHUFB(floats(order), floats(bits), floats(bits))
		if size == 4 {
			VCVTPS2PD(floats(bits), k)
			VSUBPD(zero, k, k)
		} else {
			VSUBPD(zero, bits, k)
		}
		VMULPD(inverse, k, k)
		VCMPPD(Imm(lessOrEqual), k, low, fits)
		VCMPPD(Imm(lessOrEqual), high, k, fits, fits)
		VADDPD(bias, k, k)
		x := ZMM()
		VPSUBQ(bias, k, x)
		VMOVDQU64(x, Mem{Base: integers, Index: i, Scale: 8})
		VSUBPD(bias, k, k)

		VMULPD(step, k, x)
		VDIVPD(divisor, x, x)
		VADDPD(zero, x, x)
		if size == 4 {
			VCVTPD2PS(x, floats(x))
			VPSUBD(floats(x), floats(bits), floats(x))
			VPMOVSXDQ(floats(x), x)
		} else {
			VPSUBQ(x, bits, x)
		}
		sign := ZMM()
		VPSRAQ(Imm(63), x, sign)
		VPADDQ(x, x, x)
		VPXORQ(sign, x, x)
		VPCMPUQ(Imm(lessOrEqual), misfit, x, fits, fits)
		VPBLENDMQ(x, misfit, fits, x)
		VPMOVQB(x, indexed(corrections, i))
		VMINPD(k, least, fits, least)
		VMAXPD(k, most, fits, most)
	})
	for _, bound := range []struct {
		name    string
		x       reg.VecVirtual
		combine operation
	}{{"least", least, vminpd}, {"most", most, vmaxpd}} {
		upper := YMM()
		VEXTRACTI64X4(Imm(1), bound.x, upper)
		bound.combine(upper, bound.x.AsY(), upper)
		VMOVDQU64(upper, member("Scaler", s, bound.name))
	}
	finish()
}
