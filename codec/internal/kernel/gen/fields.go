package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func fields() {
	packAVX2()
	unpackAVX2()
	pack512()
	unpack512()
}

// A packer holds the constants that both versions of pack need.
type packer struct {
	first, mask, pairScale, quadScale, quadMask, quadShift reg.VecVirtual
}

func newPacker(f reg.Register, vector func() reg.VecVirtual) packer {
	p := packer{splatArgument("first", vector()), vector(), vector(), vector(), vector(), vector()}
	VPBROADCASTD(field(f, "mask"), p.mask)
	VPBROADCASTD(field(f, "pairScale"), p.pairScale)
	VPBROADCASTD(field(f, "quadScale"), p.quadScale)
	VPBROADCASTQ(field(f, "quadMask"), p.quadMask)
	VPBROADCASTQ(field(f, "quadShift"), p.quadShift)
	return p
}

func packAVX2() {
	implement("packVec")
	dst, ranks, f := base("dst"), base("ranks"), argument("f")
	limit, bits := end(ranks, "ranks"), GP64()
	MOVQ(field(f, "bits"), bits)
	p := newPacker(f, YMM)
	gather := bothHalves(field(f, "gather"))
	loop("half", ranks, limit, 32, func() {
		x, upper := loadY(at(ranks, 0)), YMM()
		VPSUBB(p.first, x, x)
		VPAND(p.mask, x, x)
		VPMADDUBSW(p.pairScale, x, x)
		VPMADDWD(p.quadScale, x, x)
		VPSRLVQ(p.quadShift, x, upper)
		VPAND(p.quadMask, x, x)
		VPANDN(upper, p.quadMask, upper)
		VPOR(upper, x, x)
		VPSHUFB(gather, x, x)
		VMOVDQU(x.AsX(), at(dst, 0))
		VEXTRACTI128(Imm(1), x, Mem{Base: dst, Index: bits, Scale: 2})
		LEAQ(Mem{Base: dst, Index: bits, Scale: 4}, dst)
	})
	finish()
}

func unpackAVX2() {
	implement("unpackVec")
	dst, packed, f, symbols := base("dst"), base("packed"), argument("f"), argument("symbols")
	limit, bits := end(dst, "dst"), GP64()
	MOVQ(field(f, "bits"), bits)
	pairBytes, pairAlign := bothHalves(field(f, "pairBytes")), bothHalves(field(f, "pairAlign"))
	lowShift, highShift, lowMask, highMask := XMM(), XMM(), YMM(), YMM()
	VMOVQ(field(f, "lowShift"), lowShift)
	VMOVQ(field(f, "highShift"), highShift)
	VPBROADCASTD(field(f, "mask"), lowMask)
	VPSLLW(Imm(8), lowMask, highMask)
	VPSRLW(Imm(8), lowMask, lowMask)
	sweep := sweeper(32)
	nextFields := func() reg.VecVirtual {
		x, high := bothHalves(at(packed, 0)), YMM()
		sweep()
		prefetchInput(packed)
		VINSERTI128(Imm(1), Mem{Base: packed, Index: bits, Scale: 2}, x, x)
		LEAQ(Mem{Base: packed, Index: bits, Scale: 4}, packed)
		VPSHUFB(pairBytes, x, x)
		VPMULLW(pairAlign, x, x)
		VPSRLW(highShift, x, high)
		VPSRLW(lowShift, x, x)
		VPAND(highMask, high, high)
		VPAND(lowMask, x, x)
		VPOR(high, x, x)
		return x
	}

	rows := [4]reg.VecVirtual{bothHalves(at(symbols, 0))}
	CMPQ(bits, Imm(4))
	JA(LabelRef("wide"))
	loop("one_row", dst, limit, 32, func() {
		x := nextFields()
		VPSHUFB(x, rows[0], x)
		VMOVDQU(x, at(dst, 0))
	})
	finish()

	Label("wide")
	for i := 1; i < 4; i++ {
		rows[i] = bothHalves(at(symbols, 16*i))
	}
	CMPQ(bits, Imm(5))
	JA(LabelRef("four_rows"))
	Label("two_rows")
	x, choice, odd := nextFields(), YMM(), YMM()
	VPSLLW(Imm(3), x, choice)
	VPSHUFB(x, rows[1], odd)
	VPSHUFB(x, rows[0], x)
	VPBLENDVB(choice, odd, x, x)
	VMOVDQU(x, at(dst, 0))
	ADDQ(Imm(32), dst)
	CMPQ(dst, limit)
	JB(LabelRef("two_rows"))
	finish()

	loop("four_rows", dst, limit, 32, func() {
		x, choice := nextFields(), YMM()
		VPSLLW(Imm(3), x, choice) // bit 4 chooses within a pair of rows
		var found [2]reg.VecVirtual
		for i := range found {
			odd := YMM()
			found[i] = YMM()
			VPSHUFB(x, rows[2*i], found[i])
			VPSHUFB(x, rows[2*i+1], odd)
			VPBLENDVB(choice, odd, found[i], found[i])
		}
		VPSLLW(Imm(2), x, choice) // bit 5 chooses the pair
		VPBLENDVB(choice, found[1], found[0], x)
		VMOVDQU(x, at(dst, 0))
	})
	finish()
}

func pack512() {
	implement("pack512")
	dst, ranks, f := base("dst"), base("ranks"), argument("f")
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
	dst, packed, f := base("dst"), base("packed"), argument("f")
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
