package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A packer holds the constants that both versions of pack need.
type packer struct {
	first, mask, pairScale, quadScale, quadMask, quadShift reg.VecVirtual
}

func newPacker(f reg.Register, vector func() reg.VecVirtual) packer {
	p := packer{splatArgument("first", vector()), vector(), vector(), vector(), vector(), vector()}
	splatDouble(field(f, "mask"), p.mask)
	splatDouble(field(f, "pairScale"), p.pairScale)
	splatDouble(field(f, "quadScale"), p.quadScale)
	splatQuad(field(f, "quadMask"), p.quadMask)
	splatQuad(field(f, "quadShift"), p.quadShift)
	return p
}

// afterLanes addresses what follows the packed values of so many lanes. A lane's take twice bits bytes.
func afterLanes(packed, bits reg.Register, lanes int) Mem {
	if lanes == 0 {
		return at(packed, 0)
	}
	return Mem{Base: packed, Index: bits, Scale: uint8(lanes * laneSize / 8)}
}

func pack() {
	implementShared("packVec")
	dst := base("dst")
	ranks := base("ranks")
	f := argument("f")
	limit, bits := end(ranks, "ranks"), GP64()
	MOVQ(field(f, "bits"), bits)
	p := newPacker(f, vector)
	gather := eachLane(field(f, "gather"))
	loop("vector", ranks, limit, vectorSize(), func() {
		x, upper := load(at(ranks, 0)), vector()
		vpsubb(p.first, x, x)
		vpand(p.mask, x, x)
		vpmaddubsw(p.pairScale, x, x)
		vpmaddwd(p.quadScale, x, x)
		vpsrlvq(p.quadShift, x, upper)
		vpand(p.quadMask, x, x)
		vpandn(upper, p.quadMask, upper)
		vpor(upper, x, x)
		vpshufb(gather, x, x)
		for lane := range current.lanes {
			storeLane(x, lane, afterLanes(dst, bits, lane))
		}
		LEAQ(afterLanes(dst, bits, current.lanes), dst)
	})
	finish()
}

func unpack() {
	implementShared("unpackVec")
	dst := base("dst")
	packed := base("packed")
	f := argument("f")
	symbols := argument("symbols")
	limit, bits := end(dst, "dst"), GP64()
	MOVQ(field(f, "bits"), bits)
	pairBytes, pairAlign := eachLane(field(f, "pairBytes")), eachLane(field(f, "pairAlign"))
	lowShift := XMM()
	highShift := XMM()
	lowMask := vector()
	highMask := vector()
	moveQuad(field(f, "lowShift"), lowShift)
	moveQuad(field(f, "highShift"), highShift)
	splatDouble(field(f, "mask"), lowMask)
	vpsllw(Imm(8), lowMask, highMask)
	vpsrlw(Imm(8), lowMask, lowMask)
	sweep := sweeper(vectorSize())
	nextFields := func() reg.VecVirtual {
		x := loadLanes(func(lane int) Mem { return afterLanes(packed, bits, lane) })
		high := vector()
		sweep()
		prefetchInput(packed)
		LEAQ(afterLanes(packed, bits, current.lanes), packed)
		vpshufb(pairBytes, x, x)
		vpmullw(pairAlign, x, x)
		vpsrlw(highShift, x, high)
		vpsrlw(lowShift, x, x)
		vpand(highMask, high, high)
		vpand(lowMask, x, x)
		vpor(high, x, x)
		return x
	}

	rows := [4]reg.VecVirtual{eachLane(at(symbols, 0))}
	CMPQ(bits, Imm(4))
	JA(LabelRef("wide"))
	loop("one_row", dst, limit, vectorSize(), func() {
		x := nextFields()
		vpshufb(x, rows[0], x)
		move(x, at(dst, 0))
	})
	finish()

	Label("wide")
	for i := 1; i < 4; i++ {
		rows[i] = eachLane(at(symbols, 16*i))
	}
	CMPQ(bits, Imm(5))
	JA(LabelRef("four_rows"))
	Label("two_rows")
	x := nextFields()
	choice := vector()
	odd := vector()
	vpsllw(Imm(3), x, choice)
	vpshufb(x, rows[1], odd)
	vpshufb(x, rows[0], x)
	blend(choice, odd, x)
	move(x, at(dst, 0))
	ADDQ(U8(vectorSize()), dst)
	CMPQ(dst, limit)
	JB(LabelRef("two_rows"))
	finish()

	loop("four_rows", dst, limit, vectorSize(), func() {
		x, choice := nextFields(), vector()
		vpsllw(Imm(3), x, choice) // bit 4 chooses within a pair of rows
		var found [2]reg.VecVirtual
		for i := range found {
			odd := vector()
			found[i] = vector()
			vpshufb(x, rows[2*i], found[i])
			vpshufb(x, rows[2*i+1], odd)
			blend(choice, odd, found[i])
		}
		vpsllw(Imm(2), x, choice) // bit 5 chooses the pair
		blend(choice, found[1], found[0])
		move(found[0], at(dst, 0))
	})
	finish()
}

func pack512() {
	implement("pack512")
	dst := base("dst")
	ranks := base("ranks")
	f := argument("f")
	limit, bits := end(ranks, "ranks"), GP64()
	MOVQ(field(f, "bits"), bits)
	p := newPacker(f, ZMM)
	gather := loadZ(field(f, "gather"))
	loop("chunk", ranks, limit, chunk, func() {
		x, upper := loadZ(at(ranks, 0)), ZMM()
		VPSUBB(p.first, x, x)
		VPANDD(p.mask, x, x)
		VPMADDUBSW(p.pairScale, x, x)
		VPMADDWD(p.quadScale, x, x)
		VPSRLVQ(p.quadShift, x, upper)
		VPTERNLOGQ(Imm(0xE4), p.quadMask, upper, x) // quadMask ? x : upper
		VPERMB(x, gather, x)
		VMOVDQU64(x, at(dst, 0))
		LEAQ(Mem{Base: dst, Index: bits, Scale: 8}, dst)
	})
	finish()
}

func unpack512() {
	implement("unpack512")
	dst := base("dst")
	packed := base("packed")
	f := argument("f")
	limit, bits := end(dst, "dst"), GP64()
	MOVQ(field(f, "bits"), bits)
	symbols, scatter := loadZ(at(argument("symbols"), 0)), loadZ(field(f, "scatter"))
	offsets, mask := ZMM(), ZMM()
	VPBROADCASTQ(field(f, "offsets"), offsets)
	VPBROADCASTD(field(f, "mask"), mask)
	sweep := sweeper(chunk)
	loop("chunk", dst, limit, chunk, func() {
		x := ZMM()
		sweep()
		prefetchInput(packed)
		VPERMB(at(packed, 0), scatter, x)
		VPMULTISHIFTQB(x, offsets, x)
		VPANDD(mask, x, x)
		VPERMB(symbols, x, x)
		VMOVDQU64(x, at(dst, 0))
		LEAQ(Mem{Base: packed, Index: bits, Scale: 8}, packed)
	})
	finish()
}
