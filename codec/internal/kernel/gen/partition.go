package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Compress and expand appear only between registers and with merge masking, here and in
// merge.go: their other forms are slow on some AMD processors.

// partition sorts the 16 ranks of each lane: those that go left to the front, and those that go right,
// backwards, to the end.
func partition(name string, keepLeft bool) {
	implementShared(name)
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
		for offset := 0; offset < chunk; offset += vectorSize() {
			x := load(at(unread, offset))
			goesRight := vector()
			vpmaxub(threshold, x, goesRight)
			vpcmpeqb(x, goesRight, goesRight)
			storeTopBits(goesRight, at(unwritten, offset/8))
		}
		ADDQ(Imm(8), unwritten)
	})
	loop("sort", ranks, limit, chunk, func() {
		word := loadQ(at(bitmap, 0))
		for offset := 0; offset < chunk; offset += vectorSize() {
			x, reversed := load(at(ranks, offset)), vector()
			vpshufb(sortShuffle(shuffles, at(bitmap, 0), word, offset/8), x, x)
			vpshufb(backwards, x, reversed)
			early, all := countBits(at(bitmap, offset/8))
			storeLane(reversed, 0, at(right, 0))
			if current.lanes > 1 {
				storeLane(reversed, 1, indexed(right, early))
			}
			ADDQ(all, right)
			if !keepLeft {
				continue
			}
			storeLane(x, 0, at(left, offset))
			if current.lanes > 1 {
				NEGQ(early)
				storeLane(x, 1, indexed(left, early).Offset(offset+laneSize))
			}
			SUBQ(all, left)
		}
		if keepLeft {
			ADDQ(Imm(chunk), left)
		}
		ADDQ(Imm(8), bitmap)
	})
	SUBQ(base("right"), right)
	finishWith(right)
}

// sortShuffle joins, in each lane, the entries of sortShuffles for two bytes of a bitmap. The first lane's
// begin at byte start. word holds the bitmap's eight bytes.
func sortShuffle(shuffles reg.Register, bitmap Mem, word reg.Register, start int) reg.VecVirtual {
	var firsts, seconds []Mem
	for lane := range current.lanes {
		first := tableOffset(bitmap, word, start+2*lane)
		second := tableOffset(bitmap, word, start+2*lane+1)
		ones := GP64()
		POPCNTL(first.As32(), ones.As32())
		ADDL(ones.As32(), second.As32())
		firsts = append(firsts, indexed(shuffles, first))
		seconds = append(seconds, indexed(shuffles, second).Offset(256*laneSize))
	}
	index := loadLanes(func(lane int) Mem { return firsts[lane] })
	rest := loadLanes(func(lane int) Mem { return seconds[lane] })
	vpor(rest, index, index)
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
