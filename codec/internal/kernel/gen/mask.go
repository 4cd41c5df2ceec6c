package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func differ() {
	implementShared("differVec")
	bitmap := base("bitmap")
	a := base("a")
	b := base("b")
	loop("chunk", a, end(a, "a"), chunk, func() {
		for offset := 0; offset < chunk; offset += wideSize {
			equal := equalBytes(at(a, offset), at(b, offset))
			NOTL(equal.As32())
			MOVL(equal.As32(), at(bitmap, offset/8))
		}
		ADDQ(Imm(chunk), b)
		ADDQ(Imm(chunk/8), bitmap)
	})
	finish()
}

// rearrange makes eight moves in each turn, and so takes as many bytes of the bitmap as a group has elements.
// The fills are XORed in before the shuffle and after it, which leaves them only where it gives zeros.
func rearrange() {
	const logMoveSize = 6
	implementShared("rearrangeVec")
	dst := base("dst")
	src := base("src")
	bitmap := base("bitmap")
	limit := end(bitmap, "bitmap")
	moves := base("moves")
	Load(Param("group"), reg.RCX)
	groupBits := length("moves")
	DECQ(groupBits)
	SHLQ(Imm(logMoveSize), groupBits)
	fills, high := XMM(), XMM()
	moveQuad(addressOf("fillLow"), fills)
	moveQuad(addressOf("fillHigh"), high)
	vpunpcklqdq(high, fills, fills)
	loop("turn", bitmap, limit, 0, func() {
		word := loadQ(at(bitmap, 0))
		ROLQ(Imm(logMoveSize), word)
		for range 8 {
			entry, start, x := copyOf(word), GP64(), XMM()
			ANDQ(groupBits, entry)
			RORQ(reg.CL, word)
			part := func(name string) Mem { return indexed(moves, entry).Offset(member("move", moves, name).Disp) }
			MOVQ(part("start"), start)
			vpxor(indexed(src, start), fills, x)
			vpshufb(part("shuffle"), x, x)
			vpxor(fills, x, x)
			move(x, at(dst, 0))
			ADDQ(part("srcStep"), src)
			ADDQ(part("dstStep"), dst)
		}
		ADDQ(reg.RCX, bitmap)
	})
	SUBQ(base("dst"), dst)
	SUBQ(base("src"), src)
	Store(dst, ReturnIndex(0))
	Store(src, ReturnIndex(1))
	finish()
}
