package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Compress and expand appear only between registers and with merge masking, here and in
// merge.go: their other forms are slow on some AMD processors.

// partition sorts 16 ranks at a time: those that go left to the front, and those that go right,
// backwards, to the end. It is written in SSE alone, which is as fast as AVX2 here.
func partition(name string, keepLeft bool) {
	implement(name)
	bitmap := base("bitmap")
	ranks := base("ranks")
	right := base("right")
	limit := end(ranks, "ranks")
	left := base("ranks")
	shuffles := global("sortShuffles")
	threshold, backwards := splatArgument("threshold", vector()), shuffleOf(0x08090A0B0C0D0E0F, 0x0001020304050607)
	Comment("All bits come first, so that no shuffle has to wait for its comparison.")
	unread, unwritten := copyOf(ranks), copyOf(bitmap)
	loop("compare", unread, limit, chunk, func() {
		for offset := 0; offset < chunk; offset += laneSize {
			x := load(at(unread, offset))
			goesRight := vector()
			word := GP64()
			vpmaxub(threshold, x, goesRight)
			vpcmpeqb(x, goesRight, goesRight)
			vpmovmskb(goesRight, word.As32())
			MOVW(word.As16(), at(unwritten, offset/8))
		}
		ADDQ(Imm(8), unwritten)
	})
	loop("sort", ranks, limit, chunk, func() {
		for offset := 0; offset < chunk; offset += laneSize {
			bits := at(bitmap, offset/8)
			x, reversed := load(at(ranks, offset)), vector()
			vpshufb(sortShuffle(shuffles, bits), x, x)
			vpshufb(backwards, x, reversed)
			move(reversed, at(right, 0))
			_, ones := countBits(bits)
			ADDQ(ones, right)
			if keepLeft {
				move(x, at(left, offset))
				SUBQ(ones, left)
			}
		}
		if keepLeft {
			ADDQ(Imm(chunk), left)
		}
		ADDQ(Imm(8), bitmap)
	})
	SUBQ(base("right"), right)
	finishWith(right)
}

// sortShuffle joins the entries of sortShuffles for two bytes of a bitmap.
func sortShuffle(shuffles reg.Register, bits Mem) reg.VecVirtual {
	first := tableOffset(bits, nil, 0)
	second := tableOffset(bits, nil, 1)
	ones := GP64()
	POPCNTL(first.As32(), ones.As32())
	ADDL(ones.As32(), second.As32())
	index := load(indexed(shuffles, first))
	vpor(indexed(shuffles, second).Offset(256*laneSize), index, index)
	return index
}

func partition512(name string, keepLeft bool) {
	implement(name)
	bitmap := base("bitmap")
	ranks := base("ranks")
	right := base("right")
	limit := end(ranks, "ranks")
	left := base("ranks")
	ones := zeroed()
	threshold := splatArgument("threshold", ZMM())
	loop("chunk", ranks, limit, chunk, func() {
		x := loadZ(at(ranks, 0))
		goesRight := K()
		word := GP64()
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
