package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func matches() {
	findMatches()
	expand()
}

func copyOf(r reg.Register) reg.GPVirtual {
	c := GP64()
	MOVQ(r, c)
	return c
}

func loadQ(from Mem) reg.GPVirtual {
	r := GP64()
	MOVQ(from, r)
	return r
}

// lower sets r to the smaller of itself and limit.
func lower(r reg.Register, limit reg.Register) {
	CMPQ(r, limit)
	CMOVQGT(limit, r)
}

func findMatches() {
	implement("findMatchesVec")
	w, n, multiplier := argument("w"), argument("n"), argument("multiplier")
	byteAt := func(place reg.Register, offset int) Mem {
		return indexed(w, place).Offset(constant("WindowMargin") + offset)
	}
	slot := func(bytes reg.Register) Mem {
		IMULQ(multiplier, bytes)
		SHRQ(Imm(uint64(64-constant("tableBits"))), bytes)
		return Mem{Base: w, Index: bytes, Scale: 4, Disp: member("Window", w, "table").Disp}
	}
	note := func(place reg.Register, offset int) {
		value := GP64()
		LEAQ(at(place, offset), value)
		MOVL(value.As32(), slot(loadQ(byteAt(place, offset))))
	}
	place, anchor, back, limit, out := GP64(), zeroed(), GP64(), GP64(), GP64() // back is minus the offset
	MOVQ(I32(1), place)
	MOVQ(I32(-1), back)
	LEAQ(at(n, -8), limit)
	LEAQ(member("Window", w, "matches"), out)
	count := zeroed()
	JMP(LabelRef("next"))

	alignLoop()
	Label("search")
	here, earlier, again, step := loadQ(byteAt(place, 0)), GP64(), GP64(), GP64()
	entry := slot(copyOf(here))
	MOVL(entry, earlier.As32())
	MOVL(place.As32(), entry)
	LEAQ(indexed(place, back), again)
	MOVL(byteAt(again, 1), again.As32())
	CMPL(byteAt(place, 1), again.As32())
	JEQ(LabelRef("same_offset"))
	CMPL(byteAt(earlier, 0), here.As32())
	JEQ(LabelRef("new_offset"))
	MOVQ(place, step)
	SUBQ(anchor, step)
	INCQ(place)
	CMPQ(step, Imm(uint64(constant("denseLiterals"))))
	JAE(LabelRef("skip"))
	CMPQ(place, limit)
	JLT(LabelRef("search"))
	JMP(LabelRef("done"))

	Label("skip")
	SHRQ(Imm(uint64(constant("skipShift"))), step)
	MOVQ(I32(constant("maxSkip")), again)
	lower(step, again)
	MOVBLZX(entry.Index.(reg.GPVirtual).As8(), again.As32())
	IMULL(again.As32(), step.As32())
	SHRL(Imm(8), step.As32())
	ADDQ(step, place)
	JMP(LabelRef("next"))

	Label("same_offset")
	INCQ(place)
	LEAQ(indexed(place, back), earlier)
	Label("new_offset")
	MOVQ(earlier, back)
	SUBQ(place, back)
	end, agree := GP64(), GP64()
	LEAQ(at(place, constant("MinFound")), end)
	Label("extend")
	LEAQ(indexed(end, back), agree)
	x := loadY(byteAt(end, 0))
	VPCMPEQB(byteAt(agree, 0), x, x)
	VPMOVMSKB(x, agree.As32())
	INCL(agree.As32())
	JNZ(LabelRef("differs"))
	ADDQ(Imm(32), end)
	CMPQ(end, n)
	JLT(LabelRef("extend"))
	Label("differs")
	TZCNTL(agree.As32(), agree.As32())
	ADDQ(agree, end)
	lower(end, n)
	note(place, 1)
	note(end, -2)

	Comment("Take in the equal bytes before the match.")
	literals := copyOf(place)
	SUBQ(anchor, literals)
	Label("backwards")
	before := loadQ(byteAt(place, -8))
	XORQ(byteAt(earlier, -8), before)
	BSWAPQ(before) // and not LZCNT, a feature for which package cpu has no flag
	TZCNTQ(before, before)
	SHRQ(Imm(3), before)
	lower(before, literals)
	lower(before, earlier)
	SUBQ(before, literals)
	SUBQ(before, place)
	SUBQ(before, earlier)
	CMPQ(before, Imm(8))
	JEQ(LabelRef("backwards"))
	MOVL(literals.As32(), at(out, 0))
	MOVQ(end, anchor)
	SUBQ(place, end)
	MOVL(end.As32(), at(out, 4))
	offset := copyOf(back)
	NEGQ(offset)
	MOVL(offset.As32(), at(out, 8))
	ADDQ(Imm(12), out)
	INCQ(count)
	MOVQ(anchor, place)
	Label("next")
	CMPQ(place, limit)
	JLT(LabelRef("search"))
	Label("done")
	finishWith(count)
}

func expand() {
	implement("expandVec")
	state := func(name string) Mem { return member("Expansion", argument("x"), name) }
	pointer := func(slice, index string) reg.GPVirtual {
		p := loadQ(state(slice))
		ADDQ(state(index), p)
		return p
	}
	Comment("i counts up to 0, from the ends of the tokens and lengths.")
	i, tokens, lengths := loadQ(state("Match")), loadQ(state("Tokens")), loadQ(state("Lengths"))
	total := loadQ(state("Tokens").Offset(8))
	ADDQ(total, tokens)
	ADDQ(total, lengths)
	SUBQ(total, i)
	offsets, literal := loadQ(state("Offsets")), pointer("Literals", "Literal")
	stored, last, second := loadQ(state("Offset")), loadQ(state("Recent")), loadQ(state("Recent").Offset(8))
	start, limit, out := AllocLocal(8), AllocLocal(8), base("dst")
	MOVQ(out, start)
	bound := end(out, "dst")
	SUBQ(Imm(uint64(constant("expandSlack")+constant("MinLength"))), bound)
	MOVQ(bound, limit)
	ADDQ(state("Written"), out)

	token, literals, length, from := GP64(), GP64(), GP64(), GP64()
	x := YMM()
	move := func(from, to Mem) {
		VMOVDQU(from, x)
		VMOVDQU(x, to)
	}
	// begin checks the bounds, copies the literals, and leaves the source of the match in from.
	begin := func(literalVectors int) {
		LEAQ(indexed(out, literals), from)
		ADDQ(length, from)
		CMPQ(from, limit)
		JA(LabelRef("stop"))
		for v := range literalVectors {
			move(at(literal, 32*v), at(out, 32*v))
		}
		ADDQ(literals, literal)
		ADDQ(literals, out)
		ANDL(Imm(3), token.As32())
		MOVWLZX(Mem{Base: offsets, Index: stored, Scale: 2}, literals.As32())
		RORXL(Imm(16), token.As32(), from.As32())
		ORL(from.As32(), literals.As32())
		MOVQ(last, from)
		CMPL(token.As32(), Imm(uint64(constant("Last"))))
		CMOVQNE(second, last)
		CMOVQNE(from, second)
		CMOVQCS(literals, last)
		ADCQ(Imm(0), stored)
		ADDQ(Imm(uint64(constant("MinLength"))), length)
		MOVQ(out, from)
		SUBQ(last, from)
		CMPQ(from, start)
		JLT(LabelRef("fail"))
	}
	next := func() {
		ADDQ(length, out)
		INCQ(i)
		JNZ(LabelRef("match"))
		JMP(LabelRef("stop"))
	}

	alignLoop()
	Label("match")
	MOVBLZX(indexed(tokens, i), token.As32())
	MOVBLZX(indexed(lengths, i), length.As32())
	MOVL(token.As32(), literals.As32())
	SHRL(Imm(uint64(constant("ModeBits"))), literals.As32())
	CMPL(length.As32(), Imm(uint64(32-constant("MinLength"))))
	JA(LabelRef("long"))
	CMPL(literals.As32(), Imm(32))
	JA(LabelRef("long"))
	begin(1)
	CMPQ(last, length)
	JB(LabelRef("overlap"))
	move(at(from, 0), at(out, 0))
	next()

	Label("long")
	CMPL(length.As32(), U32(constant("LongMatch")))
	JEQ(LabelRef("stop"))
	CMPL(literals.As32(), Imm(uint64(constant("ManyLiterals"))))
	JEQ(LabelRef("stop"))
	begin(2)
	CMPQ(last, Imm(32))
	JB(LabelRef("overlap"))
	XORL(token.As32(), token.As32())
	Label("wide")
	move(indexed(from, token), indexed(out, token))
	move(indexed(from, token).Offset(32), indexed(out, token).Offset(32))
	ADDQ(Imm(64), token)
	CMPQ(token, length)
	JB(LabelRef("wide"))
	next()

	Label("overlap")
	XORL(token.As32(), token.As32())
	CMPQ(last, Imm(16))
	JB(LabelRef("pattern"))
	Label("narrow")
	VMOVDQU(indexed(from, token), x.AsX())
	VMOVDQU(x.AsX(), indexed(out, token))
	ADDQ(Imm(16), token)
	CMPQ(token, length)
	JB(LabelRef("narrow"))
	next()

	Comment("A shuffle spreads a short period over a vector, which is stored a whole number of periods apart.")
	Label("pattern")
	TESTQ(last, last)
	JZ(LabelRef("fail"))
	VBROADCASTI128(at(from, 0), x)
	LEAQ(NewDataAddr(Symbol{Name: "·periodShuffles"}, 0), from)
	IMUL3Q(Imm(33), last, literals)
	VPSHUFB(indexed(from, literals), x, x)
	MOVBLZX(indexed(from, literals).Offset(32), literals.As32())
	Label("periods")
	VMOVDQU(x, indexed(out, token))
	ADDQ(literals, token)
	CMPQ(token, length)
	JB(LabelRef("periods"))
	next()

	result := GP8()
	Label("fail")
	MOVB(Imm(0), result)
	finishWith(result)

	Label("stop")
	ADDQ(state("Tokens").Offset(8), i)
	MOVQ(i, state("Match"))
	MOVQ(stored, state("Offset"))
	SUBQ(state("Literals"), literal)
	MOVQ(literal, state("Literal"))
	SUBQ(start, out)
	MOVQ(out, state("Written"))
	MOVQ(last, state("Recent"))
	MOVQ(second, state("Recent").Offset(8))
	MOVB(Imm(1), result)
	finishWith(result)
}
