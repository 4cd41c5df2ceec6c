package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func translate() {
	translateAVX2()
	translate512()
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
