package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A parser writes the greedy parse. Its time goes into one chain for each match: a branch that is
// mispredicted, the match's length, the next hash, the table, the next comparison. All else runs beside that.
type parser struct {
	w, multiplier reg.Register
	shift         func(reg.Register)
	// place is where the search stands, and anchor where the last match has ended.
	place, anchor reg.GPVirtual
	back          reg.GPVirtual // minus the last offset
	// These are not on that chain, so they can stay in memory.
	end, limit, last, second Mem
}

func findMatches() {
	implementShared("findMatchesVec")
	p := newParser("firstLast")
	JMP(LabelRef("next"))
	p.search()
	matchEnd := GP64()
	p.extend("match", p.place, p.back, matchEnd)
	p.note(p.place, 1)
	p.note(matchEnd, -2)
	p.takeMatch(matchEnd, "search")
}

// takeMatch adds the match at place to the streams. It goes on at a label unless the part has ended, and then returns.
func (p *parser) takeMatch(matchEnd reg.GPVirtual, label string) {
	rarePaths := p.emit(p.extendBackwards(), matchEnd)
	MOVQ(matchEnd, p.anchor)
	MOVQ(matchEnd, p.place)
	Label("next")
	CMPQ(p.place, p.limit)
	JLT(LabelRef(label))
	Label("done")
	MOVQ(p.anchor, p.size("End"))
	finish()
	rarePaths()
}

// newParser starts no earlier than the named constant says, so that the first offsets stay in the window.
func newParser(firstPlace string) *parser {
	p := &parser{w: argument("w"), multiplier: argument("multiplier"), shift: newShifter(argument("shift"))}
	local := func() Mem { return AllocLocal(8) }
	p.end, p.limit = local(), local()
	p.last, p.second = local(), local()
	end := loadQ(member("Window", p.w, "End"))
	MOVQ(end, p.end)
	SUBQ(Imm(8), end)
	MOVQ(end, p.limit)
	MOVQ(I32(constant("firstLast")), p.last)
	MOVQ(I32(constant("firstSecond")), p.second)
	p.anchor = loadQ(member("Window", p.w, "Start"))
	p.place = GP64()
	MOVQ(I32(constant(firstPlace)), p.place)
	CMPQ(p.place, p.anchor)
	CMOVQLT(p.anchor, p.place)
	p.back = GP64()
	MOVQ(I32(-constant("firstLast")), p.back)
	return p
}

func (p *parser) byteAt(place reg.Register, offset int) Mem {
	return indexed(p.w, place).Offset(constant("WindowMargin") + offset)
}

// slot turns bytes into their hash. It returns the address of their entry, and their tag.
func (p *parser) slot(bytes reg.Register) (entry Mem, tag reg.GPVirtual) {
	IMULQ(p.multiplier, bytes)
	tag = copyOf(bytes)
	SHRQ(Imm(uint64(constant("tagShift"))), tag)
	ANDL(U32(constant("tagMask")), tag.As32())
	p.shift(bytes)
	return Mem{Base: p.w, Index: bytes, Scale: 4, Disp: member("Window", p.w, "table").Disp}, tag
}

func (p *parser) note(place reg.Register, offset int) {
	entry, tagged := p.slot(loadQ(p.byteAt(place, offset)))
	LEAQ(indexed(place, tagged).Offset(offset), tagged)
	MOVL(tagged.As32(), entry)
}

func (p *parser) stream(name string, index reg.Register) Mem {
	return indexed(p.w, index).Offset(member("Window", p.w, "Streams").Disp + member("Streams", p.w, name).Disp)
}

func (p *parser) size(name string) Mem {
	return member("Window", p.w, "Streams").Offset(member("Streams", p.w, "Sizes").Disp + member("StreamSizes", p.w, name).Disp)
}

// swap notes a place, whose bytes are here. It returns the one before, which is in the window only if the tags agree.
func (p *parser) swap(place, here reg.Register) (earlier reg.GPVirtual, entry Mem) {
	entry, tag := p.slot(copyOf(here))
	earlier = GP64()
	MOVL(entry, earlier.As32())
	XORL(tag.As32(), earlier.As32())
	ORL(place.(reg.GPVirtual).As32(), tag.As32())
	MOVL(tag.As32(), entry)
	return earlier, entry
}

// ifLastOffset jumps if the next place matches at that.
func (p *parser) ifLastOffset(label string) {
	again := GP64()
	LEAQ(indexed(p.place, p.back), again)
	MOVL(p.byteAt(again, 1), again.As32())
	CMPL(p.byteAt(p.place, 1), again.As32())
	JEQ(LabelRef(label))
}

// moveOn goes back to the label "search" with a later place, unless the part has ended. entry is that of this place.
func (p *parser) moveOn(entry Mem) {
	step, other := copyOf(p.place), GP64()
	SUBQ(p.anchor, step)
	INCQ(p.place)
	CMPQ(step, Imm(uint64(constant("denseLiterals"))))
	JAE(LabelRef("skip"))
	CMPQ(p.place, p.limit)
	JLT(LabelRef("search"))
	JMP(LabelRef("done"))

	Label("skip")
	SHRQ(Imm(uint64(constant("skipShift"))), step)
	MOVQ(I32(constant("maxSkip")), other)
	lower(step, other)
	MOVBLZX(entry.Index.(reg.GPVirtual).As8(), other.As32())
	IMULL(other.As32(), step.As32())
	SHRL(Imm(8), step.As32())
	ADDQ(step, p.place)
	CMPQ(p.place, p.limit)
	JLT(LabelRef("search"))
	JMP(LabelRef("done"))
}

// search loops until a match starts at place, and sets back for it.
func (p *parser) search() {
	alignLoop()
	Label("search")
	here := loadQ(p.byteAt(p.place, 0))
	earlier, entry := p.swap(p.place, here)
	p.ifLastOffset("same_offset")
	CMPL(earlier.As32(), U32(constant("WindowSize")))
	JB(LabelRef("same_tag"))
	Label("no_match")
	p.moveOn(entry)

	Label("same_offset")
	INCQ(p.place)
	JMP(LabelRef("found"))
	Label("same_tag")
	CMPL(p.byteAt(earlier, 0), here.As32())
	JNE(LabelRef("no_match"))
	MOVQ(earlier, p.back)
	SUBQ(p.place, p.back)
	Label("found")
}

// extend sets end to that of the match at a place. The name tells its labels apart.
func (p *parser) extend(name string, place, back, end reg.GPVirtual) {
	earlier := GP64()
	LEAQ(at(place, constant("MinFound")), end)
	Label(name + "_extend")
	LEAQ(indexed(end, back), earlier)
	equal := equalBytes(p.byteAt(end, 0), p.byteAt(earlier, 0))
	INCL(equal.As32())
	JNZ(LabelRef(name + "_differs"))
	ADDQ(Imm(32), end)
	CMPQ(end, p.end)
	JLT(LabelRef(name + "_extend"))
	JMP(LabelRef(name + "_past_the_end"))
	Label(name + "_differs")
	TZCNTL(equal.As32(), equal.As32())
	ADDQ(equal, end)
	CMPQ(end, p.end)
	JLE(LabelRef(name + "_inside"))
	Label(name + "_past_the_end")
	MOVQ(p.end, end)
	Label(name + "_inside")
}

// extendBackwards takes in the equal bytes before the match, and returns the count of literals that are left.
func (p *parser) extendBackwards() reg.GPVirtual {
	literals, earlier := copyOf(p.place), GP64()
	SUBQ(p.anchor, literals)
	LEAQ(indexed(p.place, p.back), earlier)
	Label("backwards")
	before := loadQ(p.byteAt(p.place, -8))
	XORQ(p.byteAt(earlier, -8), before)
	BSWAPQ(before) // and not LZCNT, a feature for which package cpu has no flag
	countTrailingZeros(before)
	SHRQ(Imm(3), before)
	lower(before, literals)
	lower(before, earlier)
	SUBQ(before, literals)
	SUBQ(before, p.place)
	SUBQ(before, earlier)
	CMPQ(before, Imm(8))
	JEQ(LabelRef("backwards"))
	return literals
}

// emit adds the match to the streams, as Window.Fill does. It returns the writer of the code
// for long counts, which belongs outside the loop.
func (p *parser) emit(literals, matchEnd reg.GPVirtual) (rarePaths func()) {
	short := constant("shortLiterals")
	to := loadQ(p.size("Literals"))
	copyLiterals := func() { loadWide(p.byteAt(p.anchor, 0)).store(p.stream("Literals", to)) }
	copyLiterals()
	ADDQ(literals, p.size("Literals"))
	CMPQ(literals, U8(short))
	JA(LabelRef("many_literals"))
	Label("copied")
	length := copyOf(matchEnd)
	SUBQ(p.place, length)
	SUBQ(U8(constant("minLength")), length)
	CMPQ(length, U32(constant("longMatch")))
	JAE(LabelRef("long_match"))
	Label("counted")
	match := loadQ(p.size("Matches"))
	MOVB(length.As8(), p.stream("Lengths", match))
	mode := p.emitOffset()
	LEAQ(Mem{Base: mode, Index: literals, Scale: 1 << constant("modeBits")}, mode)
	MOVB(mode.As8(), p.stream("Tokens", match))
	INCQ(match)
	MOVQ(match, p.size("Matches"))

	return func() {
		Label("many_literals")
		ADDQ(U8(short), p.anchor)
		ADDQ(U8(short), to)
		copyLiterals()
		CMPQ(to, p.size("Literals"))
		JLT(LabelRef("many_literals"))
		CMPQ(literals, U8(constant("manyLiterals")))
		JB(LabelRef("copied"))
		p.saturate(literals, "manyLiterals")
		JMP(LabelRef("copied"))
		Label("long_match")
		p.saturate(length, "longMatch")
		JMP(LabelRef("counted"))
	}
}

// emitOffset stores the offset's bytes in any case, and counts them only if the mode needs them.
func (p *parser) emitOffset() (mode reg.GPVirtual) {
	offset := copyOf(p.back)
	NEGQ(offset)
	stored, bytes := loadQ(p.size("Offsets")), copyOf(offset)
	MOVB(bytes.As8(), p.stream("Low", stored))
	SHRQ(Imm(8), bytes)
	MOVB(bytes.As8(), p.stream("High", stored))
	SHRQ(Imm(8), bytes)
	MOVB(bytes.As8(), p.stream("Top", loadQ(p.size("Tops"))))
	mode = zeroed()
	TESTQ(bytes, bytes)
	SETNE(mode.As8())
	other := GP64()
	MOVL(U32(constant("secondMode")), other.As32())
	CMPQ(offset, p.second)
	CMOVQEQ(other, mode)
	MOVL(U32(constant("lastMode")), other.As32())
	MOVQ(p.last, bytes)
	CMPQ(offset, bytes)
	CMOVQEQ(other, mode)
	CMOVQEQ(p.second, bytes)
	MOVQ(bytes, p.second)
	MOVQ(offset, p.last)
	CMPQ(mode, other) // the modes below Last store an offset
	ADCQ(Imm(0), stored)
	MOVQ(stored, p.size("Offsets"))
	XORL(other.As32(), other.As32())
	CMPQ(mode, U8(constant("farMode")))
	SETEQ(other.As8())
	ADDQ(other, p.size("Tops"))
	return mode
}

// saturate lowers a count to the named limit, and keeps the rest as an extra.
func (p *parser) saturate(count reg.GPVirtual, limit string) {
	extras := p.stream("Extras", loadQ(p.size("Extras")))
	extras.Scale = 4
	SUBQ(U32(constant(limit)), count)
	MOVL(count.As32(), extras)
	INCQ(p.size("Extras"))
	MOVL(U32(constant(limit)), count.As32())
}
