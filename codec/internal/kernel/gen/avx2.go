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
	countOnesAVX2()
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
			if row == 8 { // even where there are such bytes, most chunks may have none
				both, high := loadY(indexed(src, i)), GP32()
				VPOR(indexed(src, i).Offset(32), both, both)
				VPMOVMSKB(both, high)
				TESTL(high, high)
				JZ(LabelRef("store"))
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

// partitionAVX2 sorts 16 ranks at a time: those that go left to the front, and
// those that go right, backwards, to the end.
func partitionAVX2(name string, keepLeft bool) {
	implement(name)
	bitmap, ranks, right := base("bitmap"), base("ranks"), base("right")
	limit, left, shuffles := end(ranks, "ranks"), base("ranks"), global("sortShuffles")
	threshold, backwards := splatArgument("threshold", YMM()), shuffleOf(0x08090A0B0C0D0E0F, 0x0001020304050607)
	Comment("All bits come first, so that no shuffle has to wait for its comparison.")
	unread, unwritten := copyOf(ranks), copyOf(bitmap)
	loop("compare", unread, limit, chunk, func() {
		for h := range 2 {
			x, goesRight, word := loadY(at(unread, 32*h)), YMM(), GP32()
			VPMAXUB(threshold, x, goesRight)
			VPCMPEQB(x, goesRight, goesRight)
			VPMOVMSKB(goesRight, word)
			MOVL(word, at(unwritten, 4*h))
		}
		ADDQ(Imm(8), unwritten)
	})
	loop("half", ranks, limit, 32, func() {
		x, word := loadY(at(ranks, 0)), GP64()
		MOVL(at(bitmap, 0), word.As32())
		var firsts, seconds [2]Mem
		for h := range 2 {
			first, second, ones := tableOffset(word, 2*h), tableOffset(word, 2*h+1), GP64()
			POPCNTL(first.As32(), ones.As32())
			ADDL(ones.As32(), second.As32())
			firsts[h], seconds[h] = indexed(shuffles, first), indexed(shuffles, second).Offset(256*16)
		}
		index, early := halves(firsts[0], firsts[1]), GP64()
		rest := halves(seconds[0], seconds[1])
		VPOR(rest, index, index)
		VPSHUFB(index, x, x)
		MOVWLZX(word.As16(), early.As32())
		POPCNTL(early.As32(), early.As32())
		POPCNTL(word.As32(), word.As32())
		VPSHUFB(backwards, x, index)
		VMOVDQU(index.AsX(), at(right, 0))
		VEXTRACTI128(Imm(1), index, index.AsX())
		VMOVDQU(index.AsX(), indexed(right, early))
		ADDQ(word, right)
		if keepLeft {
			NEGQ(early)
			VMOVDQU(x.AsX(), at(left, 0))
			VEXTRACTI128(Imm(1), x, x.AsX())
			VMOVDQU(x.AsX(), indexed(left, early).Offset(16))
			SUBQ(word, left)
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

// mergeAVX2 takes 16 outputs in each half of a register.
func mergeAVX2(name string, hasLeft bool) {
	implement(name)
	dst, bitmap, right := base("dst"), base("bitmap"), base("right")
	limit, shuffles := end(dst, "dst"), global("mergeShuffles")
	var left reg.Register
	constant := YMM()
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
		for i := range 2 {
			entry := func(j int) Mem { return indexed(shuffles, tableOffset(word, 4*i+j)).Offset(j % 2 * 256 * 16) }
			index := halves(entry(0), entry(2))
			VPADDB(halves(entry(1), entry(3)), index, index)
			early, ones := GP64(), GP64()
			MOVWLZX(at(bitmap, 4*i), early.As32())
			POPCNTL(early.As32(), early.As32())
			MOVL(at(bitmap, 4*i), ones.As32())
			POPCNTL(ones.As32(), ones.As32())
			x := halves(at(right, 0), indexed(right, early))
			VPSHUFB(index, x, x)
			ADDQ(ones, right)
			if hasLeft {
				NEGQ(early)
				y := halves(at(left, 32*i), indexed(left, early).Offset(32*i+16))
				VPXOR(constant, index, index)
				VPSHUFB(index, y, y)
				VPOR(y, x, x)
				SUBQ(ones, left)
			} else {
				VPBLENDVB(index, constant, x, x)
			}
			VMOVDQU(x, at(dst, 32*i))
		}
		if hasLeft {
			ADDQ(Imm(chunk), left)
		}
		ADDQ(Imm(8), bitmap)
	})
	finish()
}

// countOnes takes any length, as most bitmaps are short. It reads up to 31 bytes past that.
func countOnesAVX2() {
	implement("countOnesVec")
	bitmap, n, zero, total := base("bitmap"), length("bitmap"), splat(0, YMM()), splat(0, YMM())
	perNibble, nibble := shuffleOf(0x03020201_02010100, 0x04030302_03020201), splatByte(15, YMM())
	count := func(x reg.VecVirtual) {
		high := YMM()
		VPSRLW(Imm(4), x, high)
		for _, half := range []reg.VecVirtual{x, high} {
			VPAND(nibble, half, half)
			VPSHUFB(half, perNibble, half)
		}
		VPADDB(high, x, x)
		VPSADBW(zero, x, x)
		VPADDQ(x, total, total)
	}
	ADDQ(bitmap, n)
	SUBQ(Imm(32), n)
	CMPQ(bitmap, n)
	JAE(LabelRef("last"))
	loop("vector", bitmap, n, 32, func() { count(loadY(at(bitmap, 0))) })
	Label("last")
	SUBQ(n, bitmap) // how many of the next 32 bytes are too many
	x := loadY(indexed(global("firstBytes"), bitmap))
	VPAND(indexed(n, bitmap), x, x)
	count(x)
	VMOVQ(sumQuads(total), n)
	finishWith(n)
}
