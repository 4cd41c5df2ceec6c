package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A byteOrder moves vectors between memory's byte order and the processor's.
type byteOrder struct{ shuffle reg.VecVirtual }

func newByteOrder() byteOrder { return byteOrder{eachLane(at(argument("order"), 0))} }

func (o byteOrder) load(from Mem) reg.VecVirtual {
	x := load(from)
	vpshufb(o.shuffle, x, x)
	return x
}

func (o byteOrder) store(x reg.VecVirtual, to Mem) {
	vpshufb(o.shuffle, x, x)
	move(x, to)
}

// rotate serves every element size: it shifts 64-bit lanes both ways, and a
// mask picks the bits that wrapped around.
func rotate() {
	implementShared("rotateLanes")
	dst := base("dst")
	src := base("src")
	n := length("src")
	i := zeroed()
	order := newByteOrder()
	wrapped := splatQuad(addressOf("wrapped"), vector())
	left := splatQuad(addressOf("left"), vector())
	right := splatQuad(addressOf("right"), vector())
	loop("vector", i, n, vectorSize(), func() {
		x, y := order.load(indexed(src, i)), vector()
		vpsrlvq(right, x, y)
		vpsllvq(left, x, x)
		vpand(wrapped, y, y)
		vpandn(x, wrapped, x)
		vpor(y, x, x)
		order.store(x, indexed(dst, i))
	})
	finish()
}

func rotate512() {
	implement("rotateLanes512")
	dst := base("dst")
	src := base("src")
	n := length("src")
	i := zeroed()
	order := ZMM()
	VBROADCASTI32X4(at(argument("order"), 0), order)
	wrapped := splatQuad(addressOf("wrapped"), ZMM())
	left := splatQuad(addressOf("left"), ZMM())
	right := splatQuad(addressOf("right"), ZMM())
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
