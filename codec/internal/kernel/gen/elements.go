package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A lane is the arithmetic of one element size.
type lane struct {
	size              int
	lowestBits        uint64
	add, sub, greater func(...Op)
}

func elements() {
	rotate()
	rotate512()
	for _, l := range []lane{
		{1, 0x0101010101010101, VPADDB, VPSUBB, VPCMPGTB},
		{2, 0x0001000100010001, VPADDW, VPSUBW, VPCMPGTW},
		{4, 0x0000000100000001, VPADDD, VPSUBD, VPCMPGTD},
		{8, 1, VPADDQ, VPSUBQ, VPCMPGTQ},
	} {
		delta(l)
		undelta(l)
	}
}

// A byteOrder moves vectors between memory's byte order and the processor's.
type byteOrder struct{ shuffle reg.VecVirtual }

func newByteOrder() byteOrder { return byteOrder{bothHalves(at(argument("order"), 0))} }

func (o byteOrder) load(from Mem) reg.VecVirtual {
	x := loadY(from)
	VPSHUFB(o.shuffle, x, x)
	return x
}

func (o byteOrder) store(x reg.VecVirtual, to Mem) {
	VPSHUFB(o.shuffle, x, x)
	VMOVDQU(x, to)
}

func splatQuad(name string, v reg.VecVirtual) reg.VecVirtual {
	VMOVQ(argument(name), v.AsX())
	VPBROADCASTQ(v.AsX(), v)
	return v
}

// rotate serves every element size: it shifts 64-bit lanes both ways, and a
// mask picks the bits that wrapped around.
func rotate() {
	implement("rotateLanes")
	dst, src, n, i, order := base("dst"), base("src"), length("src"), zeroed(), newByteOrder()
	wrapped, left, right := splatQuad("wrapped", YMM()), splatQuad("left", YMM()), splatQuad("right", YMM())
	loop("vector", i, n, 32, func() {
		x, y := order.load(indexed(src, i)), YMM()
		VPSRLVQ(right, x, y)
		VPSLLVQ(left, x, x)
		VPAND(wrapped, y, y)
		VPANDN(x, wrapped, x)
		VPOR(y, x, x)
		order.store(x, indexed(dst, i))
	})
	finish()
}

func rotate512() {
	implement("rotateLanes512")
	dst, src, n, i, order := base("dst"), base("src"), length("src"), zeroed(), ZMM()
	VBROADCASTI32X4(at(argument("order"), 0), order)
	wrapped, left, right := splatQuad("wrapped", ZMM()), splatQuad("left", ZMM()), splatQuad("right", ZMM())
	loop("chunk", i, n, chunk, func() {
		x, y := loadZ(indexed(src, i)), ZMM()
		VPSHUFB(order, x, x)
		VPSRLVQ(right, x, y)
		VPSLLVQ(left, x, x)
		VPTERNLOGQ(Imm(0xE4), wrapped, x, y) // wrapped ? y : x
		VPSHUFB(order, y, y)
		VMOVDQU64(y, indexed(dst, i))
	})
	finish()
}

func delta(l lane) {
	implement(fmt.Sprint("delta", l.size))
	dst, before, n, src := base("dst"), base("src"), length("src"), argument("lag")
	SUBQ(src, n)
	ADDQ(before, src)
	i, order, zero := zeroed(), newByteOrder(), splat(0, YMM())
	loop("vector", i, n, 32, func() {
		x, sign := order.load(indexed(src, i)), YMM()
		l.sub(order.load(indexed(before, i)), x, x)
		l.greater(x, zero, sign)
		l.add(x, x, x)
		VPXOR(sign, x, x)
		order.store(x, indexed(dst, i))
	})
	finish()
}

func undelta(l lane) {
	implement(fmt.Sprint("undelta", l.size))
	buf, order, sums := base("buf"), newByteOrder(), argument("sums")
	var shifts [3]reg.VecVirtual
	for i := range shifts {
		shifts[i] = bothHalves(at(sums, 16*i))
	}
	lastRecord, lowest, zero := bothHalves(at(sums, 48)), splat(l.lowestBits, YMM()), splat(0, YMM())
	carry := splatQuad("before", YMM())
	VPSHUFB(order.shuffle, carry, carry)
	VPSHUFB(lastRecord, carry, carry)
	loop("vector", buf, end(buf, "buf"), 32, func() {
		x, y := order.load(at(buf, 0)), YMM()
		Comment("Undo the zigzag.")
		VPAND(lowest, x, y)
		VPXOR(y, x, x)
		VPSRLQ(Imm(1), x, x)
		l.sub(y, zero, y)
		VPXOR(y, x, x)
		Comment("Sum each half, then add the low half's total to the high half.")
		for _, shift := range shifts {
			VPSHUFB(shift, x, y)
			l.add(y, x, x)
		}
		VPSHUFB(lastRecord, x, y)
		VPERM2I128(Imm(0x08), y, y, y)
		l.add(y, x, x)
		Comment("The carry takes one addition a turn, so turns overlap.")
		VPSHUFB(lastRecord, x, y)
		VPERM2I128(Imm(0x11), y, y, y)
		l.add(carry, x, x)
		l.add(y, carry, carry)
		order.store(x, at(buf, 0))
	})
	finish()
}
