package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func elements() {
	rotate()
	rotate512()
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
