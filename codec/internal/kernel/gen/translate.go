package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// translate looks a byte up in every 16-entry row of the table up to its
// own: a shuffle gives zero once the index has dropped below the row. Each row
// is first XORed with the one before, so the results XOR to the right entry.
// The upper 128 values take a second round, with the top bit flipped.
func translate() {
	implementShared("translateVec")
	dst := base("dst")
	src := base("src")
	n := length("src")
	table := argument("table")
	rows := AllocLocal(16 * vectorSize())
	for row := range 16 {
		x := eachLane(at(table, 16*row))
		if row%8 > 0 {
			vpxor(eachLane(at(table, 16*row-16)), x, x)
		}
		move(x, rows.Offset(vectorSize()*row))
	}
	top := argument("top")
	sixteen, topBit := splatByte(16, vector()), splatByte(0x80, vector())
	i := zeroed()
	loop("pair", i, n, 2*vectorSize(), func() {
		index, sum := [2]reg.VecVirtual{vector(), vector()}, [2]reg.VecVirtual{vector(), vector()}
		for row := range 16 {
			if row > 0 && row%2 == 0 {
				CMPQ(top, U32(16*row))
				JB(LabelRef("store"))
			}
			if row == 8 { // even where there are such bytes, most vectors may have none
				both, high := load(indexed(src, i)), GP32()
				vpor(indexed(src, i).Offset(vectorSize()), both, both)
				vpmovmskb(both, high)
				TESTL(high, high)
				JZ(LabelRef("store"))
			}
			entries := load(rows.Offset(vectorSize() * row))
			for h := range 2 {
				switch from := indexed(src, i).Offset(vectorSize() * h); row {
				case 0:
					move(from, index[h])
					vpshufb(index[h], entries, sum[h])
					continue
				case 8:
					vpxor(from, topBit, index[h])
				default:
					vpsubsb(sixteen, index[h], index[h])
				}
				found := vector()
				vpshufb(index[h], entries, found)
				vpxor(found, sum[h], sum[h])
			}
		}
		Label("store")
		move(sum[0], indexed(dst, i))
		move(sum[1], indexed(dst, i).Offset(vectorSize()))
	})
	finish()
}

func translate512() {
	implement("translate512")
	dst := base("dst")
	src := base("src")
	n := length("src")
	table := argument("table")
	var quarters [4]reg.VecVirtual
	for i := range quarters {
		quarters[i] = loadZ(at(table, 64*i))
	}
	i := zeroed()
	loop("chunk", i, n, chunk, func() {
		low := loadZ(indexed(src, i))
		high := ZMM()
		isHigh := K()
		VMOVDQA64(low, high)
		VPMOVB2M(low, isHigh)
		VPERMI2B(quarters[1], quarters[0], low)
		VPERMI2B(quarters[3], quarters[2], high)
		VMOVDQU8(high, isHigh, low)
		VMOVDQU64(low, indexed(dst, i))
	})
	finish()
}
