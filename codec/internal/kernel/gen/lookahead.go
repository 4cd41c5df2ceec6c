package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func findMatchesAhead() {
	implementShared("findMatchesAheadVec")
	p := newParser("firstSecond")
	matchEnd := GP64()
	JMP(LabelRef("next"))

	alignLoop()
	Label("after_match")
	earlier := copyOf(p.place)
	SUBQ(p.second, earlier)
	MOVL(p.byteAt(earlier, 0), earlier.As32())
	CMPL(p.byteAt(p.place, 0), earlier.As32())
	JEQ(LabelRef("second_offset"))
	p.searchBothTables()
	p.extend("first", p.place, p.back, matchEnd)
	p.lookAhead(matchEnd)
	JMP(LabelRef("chosen"))

	Label("second_offset")
	MOVQ(p.second, p.back)
	NEGQ(p.back)
	DECQ(p.place)
	Label("same_offset")
	INCQ(p.place)
	p.extend("recent", p.place, p.back, matchEnd)

	Label("chosen")
	p.note(p.place, 2)
	p.note(matchEnd, -2)
	p.noteShort(p.place, 2)
	p.noteShort(matchEnd, -1)
	p.takeMatch(matchEnd, "after_match")
}

// shortSlot turns bytes into their hash, and returns the address of their entry in the short table.
func (p *parser) shortSlot(bytes reg.Register) Mem {
	IMULQ(addressOf("shortMultiplier"), bytes)
	SHRQ(Imm(uint64(constant("shortShift"))), bytes)
	ANDQ(addressOf("shortMask"), bytes)
	return Mem{Base: p.w, Index: bytes, Scale: 2, Disp: member("Window", p.w, "shortTable").Disp}
}

func (p *parser) noteShort(place reg.Register, offset int) {
	entry, noted := p.shortSlot(loadQ(p.byteAt(place, offset))), GP64()
	LEAQ(at(place, offset), noted)
	MOVW(noted.As16(), entry)
}

// searchBothTables loops until one of them has a match at place, and sets back for that.
func (p *parser) searchBothTables() {
	Label("search")
	here := loadQ(p.byteAt(p.place, 0))
	earlier, entry := p.swap(p.place, here)
	shortEntry, before, distance := p.shortSlot(copyOf(here)), GP64(), copyOf(p.place)
	MOVWLZX(shortEntry, before.As32())
	MOVW(p.place.As16(), shortEntry)
	SUBL(before.As32(), distance.As32())
	MOVWLZX(distance.As16(), distance.As32())
	p.ifLastOffset("same_offset")
	CMPL(earlier.As32(), U32(constant("WindowSize")))
	JAE(LabelRef("short_table"))
	CMPL(p.byteAt(earlier, 0), here.As32())
	JEQ(LabelRef("found"))

	Label("short_table")
	MOVQ(p.place, earlier)
	SUBQ(distance, earlier)
	CMPL(p.byteAt(earlier, 0), here.As32())
	JEQ(LabelRef("short_match"))
	Label("no_match")
	p.moveOn(entry)

	Label("short_match")
	TESTL(distance.As32(), distance.As32())
	JZ(LabelRef("no_match"))
	Label("found")
	MOVQ(earlier, p.back)
	SUBQ(p.place, p.back)
}

// lookAhead moves to the next place if the long table has a better match there.
func (p *parser) lookAhead(matchEnd reg.GPVirtual) {
	next, laterEnd := GP64(), GP64()
	LEAQ(at(p.place, constant("goodLength")), next)
	CMPQ(matchEnd, next)
	JGE(LabelRef("chosen"))
	LEAQ(at(p.place, 1), next)
	here := loadQ(p.byteAt(next, 0))
	back, _ := p.swap(next, here)
	CMPL(back.As32(), U32(constant("WindowSize")))
	JAE(LabelRef("chosen"))
	CMPL(p.byteAt(back, 0), here.As32())
	JNE(LabelRef("chosen"))
	SUBQ(next, back)
	p.extend("later", next, back, laterEnd)
	Comment("A branch here would be unpredictable.")
	bar := GP64()
	LEAQ(at(matchEnd, 1), bar)
	CMPQ(laterEnd, bar)
	CMOVQGT(next, p.place)
	CMOVQGT(back, p.back)
	CMOVQGT(laterEnd, matchEnd)
}
