package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Compress and expand appear only between registers and with merge masking:
// their other forms are slow on some AMD processors.

func treeAVX512() {
	translate512()
	partition512("partition512", true)
	partition512("sift512", false)
	pack512()
	unpack512()
	countOnes512()
	merge512("merge512", true)
	merge512("mergeSymbol512", false)
}

func loadZ(from Mem) reg.VecVirtual {
	v := ZMM()
	VMOVDQU64(from, v)
	return v
}

func translate512() {
	implement("translate512")
	dst, src, n, table := base("dst"), base("src"), length("src"), argument("table")
	var quarters [4]reg.VecVirtual
	for i := range quarters {
		quarters[i] = loadZ(at(table, 64*i))
	}
	i := zeroed()
	loop("chunk", i, n, chunk, func() {
		low, high, isHigh := loadZ(indexed(src, i)), ZMM(), K()
		VMOVDQA64(low, high)
		VPMOVB2M(low, isHigh)
		VPERMI2B(quarters[1], quarters[0], low)
		VPERMI2B(quarters[3], quarters[2], high)
		VMOVDQU8(high, isHigh, low)
		VMOVDQU64(low, indexed(dst, i))
	})
	finish()
}

func partition512(name string, keepLeft bool) {
	implement(name)
	bitmap, ranks, right := base("bitmap"), base("ranks"), base("right")
	limit, left, ones := end(ranks, "ranks"), base("ranks"), zeroed()
	threshold := splatArgument("threshold", ZMM())
	loop("chunk", ranks, limit, chunk, func() {
		x, goesRight, word := loadZ(at(ranks, 0)), K(), GP64()
		VPCMPUB(Imm(5), threshold, x, goesRight) // 5: not less than
		KMOVQ(goesRight, word)
		MOVQ(word, at(bitmap, 0))
		POPCNTQ(word, word)
		if keepLeft {
			y, goesLeft := ZMM(), K()
			KNOTQ(goesRight, goesLeft)
			VMOVDQA64(x, y)
			VPCOMPRESSB(y, goesLeft, y)
			VMOVDQU64(y, at(left, 0))
			ADDQ(Imm(chunk), left)
			SUBQ(word, left)
		}
		VPCOMPRESSB(x, goesRight, x)
		VMOVDQU64(x, indexed(right, ones))
		ADDQ(word, ones)
		ADDQ(Imm(8), bitmap)
	})
	finishWith(ones)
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

// countOnes512 alone takes any length: most bitmaps are short, and a masked
// load is cheaper than a tail in Go.
func countOnes512() {
	implement("countOnes512")
	bitmap, n := base("bitmap"), length("bitmap")
	tail, tailMask, inTail, sum, x := GP64(), GP64(), K(), ZMM(), ZMM()
	MOVQ(n, tail)
	ANDQ(Imm(63), tail)
	SUBQ(tail, n)
	MOVQ(I32(-1), tailMask)
	BZHIQ(tail, tailMask, tailMask)
	KMOVQ(tailMask, inTail)
	VMOVDQU8_Z(indexed(bitmap, n), inTail, sum)
	VPOPCNTQ(sum, sum)
	TESTQ(n, n)
	JZ(LabelRef("total"))
	ADDQ(bitmap, n)
	loop("vector", bitmap, n, 64, func() {
		VPOPCNTQ(at(bitmap, 0), x)
		VPADDQ(x, sum, sum)
	})
	Label("total")
	VEXTRACTI64X4(Imm(1), sum, x.AsY())
	VPADDQ(x.AsY(), sum.AsY(), sum.AsY())
	VEXTRACTI128(Imm(1), sum.AsY(), x.AsX())
	VPADDQ(x.AsX(), sum.AsX(), sum.AsX())
	VPUNPCKHQDQ(sum.AsX(), sum.AsX(), x.AsX())
	VPADDQ(x.AsX(), sum.AsX(), sum.AsX())
	VMOVQ(sum.AsX(), n)
	finishWith(n)
}

func merge512(name string, hasLeft bool) {
	implement(name)
	dst, bitmap, right := base("dst"), base("bitmap"), base("right")
	limit := end(dst, "dst")
	var left, symbol reg.Register
	if hasLeft {
		left = base("left")
	} else {
		symbol = splatArgument("symbol", ZMM())
	}
	sweep := sweeper(chunk)
	loop("chunk", dst, limit, chunk, func() {
		x, fromRight, ones := ZMM(), K(), GP64()
		sweep()
		prefetchInput(bitmap)
		KMOVQ(at(bitmap, 0), fromRight)
		POPCNTQ(at(bitmap, 0), ones)
		if hasLeft {
			fromLeft := K()
			KNOTQ(fromRight, fromLeft)
			VMOVDQU64(at(left, 0), x)
			VPEXPANDB(x, fromLeft, x)
			ADDQ(Imm(chunk), left)
			SUBQ(ones, left)
		} else {
			VMOVDQA64(symbol, x)
		}
		VPEXPANDB(loadZ(at(right, 0)), fromRight, x)
		VMOVDQU64(x, at(dst, 0))
		ADDQ(ones, right)
		ADDQ(Imm(8), bitmap)
	})
	finish()
}
