package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func treeAVX2() {
	translateAVX2()
	partitionAVX2("partitionVec", true)
	partitionAVX2("siftVec", false)
	packAVX2()
	unpackAVX2()
	mergeAVX2("mergeVec", true)
	mergeAVX2("mergeSymbolVec", false)
}

func loadY(from Mem) reg.VecVirtual {
	v := YMM()
	VMOVDQU(from, v)
	return v
}

// translateAVX2 looks a byte up in every 16-entry row of the table up to its
// own: a shuffle gives zero once the index has dropped below the row. Each row
// is first XORed with the one before, so the results XOR to the right entry.
// The upper 128 values take a second round, with the top bit flipped.
func translateAVX2() {
	implement("translateVec")
	dst, src, n, table := base("dst"), base("src"), length("src"), argument("table")
	rows := AllocLocal(16 * 32)
	for row := range 16 {
		x := bothHalves(at(table, 16*row))
		if row%8 > 0 {
			VPXOR(bothHalves(at(table, 16*row-16)), x, x)
		}
		VMOVDQU(x, rows.Offset(32*row))
	}
	top := argument("top")
	sixteen, topBit := splatByte(16, YMM()), splatByte(0x80, YMM())
	i := zeroed()
	loop("chunk", i, n, chunk, func() {
		index, sum := [2]reg.VecVirtual{YMM(), YMM()}, [2]reg.VecVirtual{YMM(), YMM()}
		for row := range 16 {
			if row > 0 && row%2 == 0 {
				CMPQ(top, U32(16*row))
				JB(LabelRef("store"))
			}
			entries := loadY(rows.Offset(32 * row))
			for h := range 2 {
				switch from := indexed(src, i).Offset(32 * h); row {
				case 0:
					VMOVDQU(from, index[h])
					VPSHUFB(index[h], entries, sum[h])
					continue
				case 8:
					VPXOR(from, topBit, index[h])
				default:
					VPSUBSB(sixteen, index[h], index[h])
				}
				found := YMM()
				VPSHUFB(index[h], entries, found)
				VPXOR(found, sum[h], sum[h])
			}
		}
		Label("store")
		VMOVDQU(sum[0], indexed(dst, i))
		VMOVDQU(sum[1], indexed(dst, i).Offset(32))
	})
	finish()
}

// tableOffset turns byte i of word into the offset of a 16-byte table entry.
func tableOffset(word reg.Register, i int) reg.GPVirtual {
	offset := GP64()
	RORXQ(Imm(uint64(8*i+60)%64), word, offset)
	ANDL(U32(0xFF0), offset.As32())
	return offset
}

func partitionAVX2(name string, keepLeft bool) {
	implement(name)
	bitmap, ranks, right := base("bitmap"), base("ranks"), base("right")
	limit, left, shuffles := end(ranks, "ranks"), base("ranks"), global("partitionShuffles")
	threshold := splatArgument("threshold", YMM())
	loop("half", ranks, limit, 32, func() {
		x, goesRight, word := loadY(at(ranks, 0)), YMM(), GP64()
		VPMAXUB(threshold, x, goesRight)
		VPCMPEQB(x, goesRight, goesRight)
		VPMOVMSKB(goesRight, word.As32())
		MOVL(word.As32(), at(bitmap, 0))
		for i := range 4 {
			offset, eight := tableOffset(word, i), XMM()
			VMOVQ(at(ranks, 8*i), eight)
			VPSHUFB(indexed(shuffles, offset), eight, eight)
			POPCNTL(offset.As32(), offset.As32())
			if keepLeft {
				VMOVQ(eight, at(left, 8*i))
				SUBQ(offset, left)
			}
			VMOVHPS(eight, at(right, 0))
			ADDQ(offset, right)
		}
		if keepLeft {
			ADDQ(Imm(32), left)
		}
		ADDQ(Imm(4), bitmap)
	})
	SUBQ(base("right"), right)
	finishWith(right)
}

// A packer holds the constants that both widths of pack need.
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

func mergeAVX2(name string, hasLeft bool) {
	implement(name)
	dst, bitmap, right := base("dst"), base("bitmap"), base("right")
	limit, shuffles := end(dst, "dst"), global("mergeShuffles")
	var left reg.Register
	constant := XMM()
	if hasLeft {
		left = base("left")
		VPCMPEQB(constant, constant, constant)
	} else {
		splatArgument("symbol", constant)
	}
	sweep := sweeper(chunk)
	loop("chunk", dst, limit, chunk, func() {
		word := GP64()
		sweep()
		prefetchInput(bitmap)
		MOVQ(at(bitmap, 0), word)
		for i := range 4 {
			first, second := tableOffset(word, 2*i), tableOffset(word, 2*i+1)
			index, x, ones := XMM(), XMM(), GP64()
			VMOVDQU(indexed(shuffles, first), index)
			VPADDB(indexed(shuffles, second).Offset(256*16), index, index)
			MOVWLZX(at(bitmap, 2*i), ones.As32())
			POPCNTL(ones.As32(), ones.As32())
			VMOVDQU(at(right, 0), x)
			VPSHUFB(index, x, x)
			ADDQ(ones, right)
			if hasLeft {
				y := XMM()
				VPXOR(constant, index, index)
				VMOVDQU(at(left, 16*i), y)
				VPSHUFB(index, y, y)
				VPOR(y, x, x)
				SUBQ(ones, left)
			} else {
				VPBLENDVB(index, constant, x, x)
			}
			VMOVDQU(x, at(dst, 16*i))
		}
		if hasLeft {
			ADDQ(Imm(chunk), left)
		}
		ADDQ(Imm(8), bitmap)
	})
	finish()
}
