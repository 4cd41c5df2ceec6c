package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// Compress and expand appear only between registers and with merge masking, here and in
// merge.go: their other forms are slow on some AMD processors.

func partition() {
	partitionAVX2("partitionVec", true)
	partitionAVX2("siftVec", false)
	partition512("partition512", true)
	partition512("sift512", false)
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
