package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A pricer has the registers of offerMatchesVec. Its methods are the steps of the Go twin.
type pricer struct {
	p, at reg.Register
	src   reg.GPVirtual // points at the place's bytes
	// last and second are the recent offsets, and literals the count of those before the place.
	last, second, literals reg.GPVirtual
	count                  reg.GPVirtual // of the matches found
	// room is how long a match may be. The part has size bytes, from the window's place start on.
	room, size, start Mem

	lanes, eights, zeros reg.VecVirtual
}

func (r *pricer) member(name string) Mem  { return member("Pricer", r.p, name) }
func (r *pricer) cost(i reg.Register) Mem { return element(r.member("costs"), i, 4) }
func (r *pricer) step(i reg.Register) Mem { return element(r.member("steps"), i, 4) }

func (r *pricer) price(table string, i reg.Register) Mem {
	return element(member("Prices", r.p, table).Offset(r.member("Prices").Disp), i, 4)
}

func load32(from Op) reg.GPVirtual {
	r := GP64()
	MOVL(from, r.As32())
	return r
}

func immediate(value int) reg.GPVirtual { return load32(U32(value)) }

func lowByte(r reg.Register) reg.GPVirtual {
	low := GP64()
	MOVBLZX(r.(reg.GPVirtual).As8(), low.As32())
	return low
}

func offerMatches() {
	implement("offerMatchesVec")
	r := &pricer{p: argument("p"), at: argument("at"), room: AllocLocal(8), size: AllocLocal(8), start: AllocLocal(8)}
	w := argument("w")
	start, size := loadQ(member("Window", w, "Start")), loadQ(member("Window", w, "End"))
	SUBQ(start, size)
	MOVQ(start, r.start)
	MOVQ(size, r.size)
	r.src = GP64()
	LEAQ(indexed(w, start).Offset(constant("WindowMargin")), r.src)
	ADDQ(r.at, r.src)
	r.lanes, r.eights, r.zeros = YMM(), constant32(constant("offerLanes")), constant32(0)
	VPMOVZXBD(splat(0x0706050403020100, YMM()).AsX(), r.lanes)
	nice := GP64()

	alignLoop()
	Label("place")
	r.arrive()
	r.offerLiteral()
	longest := r.find()
	TESTL(r.count.As32(), r.count.As32())
	JZ(LabelRef("next"))
	CMPL(longest.As32(), U32(constant("NiceLength")))
	JEQ(LabelRef("nice"))
	r.offerFound()

	Label("next")
	INCQ(r.at)
	INCQ(r.src)
	CMPQ(r.at, addressOf("end"))
	JLT(LabelRef("place"))
	XORL(nice.As32(), nice.As32())
	JMP(LabelRef("done"))

	Label("nice")
	MOVL(element(r.member("found"), r.count, 4).Offset(-4), nice.As32())
	SHRL(Imm(8), nice.As32())
	Label("done")
	Store(nice.As32(), ReturnIndex(1))
	finishWith(r.at)
}

// arrive works out the recent offsets and the count of literals from the place's step.
func (r *pricer) arrive() {
	r.last = load32(r.step(r.at))
	size := lowByte(r.last)
	SHRL(Imm(8), r.last.As32())
	r.literals = copyOf(size)
	one, zero := immediate(1), immediate(0)
	SUBL(U32(constant("isLiteral")), r.literals.As32())
	CMOVLGE(one.As32(), size.As32())
	CMOVLLT(zero.As32(), r.literals.As32())
	from := copyOf(r.at)
	SUBQ(size, from)
	r.second = load32(r.step(from))
	SHRL(Imm(8), r.second.As32())
	earlier := element(r.member("seconds"), lowByte(from), 4)
	CMPL(r.second.As32(), r.last.As32())
	CMOVLEQ(earlier, r.second.As32())
	MOVL(r.second.As32(), element(r.member("seconds"), lowByte(r.at), 4))
}

// offerLiteral goes on to the next place if this one is not worth a search.
func (r *pricer) offerLiteral() {
	cost, literal := load32(r.cost(r.at)), GP64()
	MOVBLZX(at(r.src, 0), literal.As32())
	total := load32(r.price("Literal", literal))
	ADDL(cost.As32(), total.As32())
	step := copyOf(r.literals)
	CMPL(step.As32(), U32(constant("manyLiterals")))
	ADCL(U32(constant("isLiteral")), step.As32()) // one more, unless there are many
	offset := copyOf(r.last)
	SHLL(Imm(8), offset.As32())
	ORL(offset.As32(), step.As32())
	known := load32(r.cost(r.at).Offset(4))
	CMPL(total.As32(), known.As32())
	CMOVLGE(known.As32(), total.As32())
	CMOVLGE(r.step(r.at).Offset(4), step.As32())
	MOVL(total.As32(), r.cost(r.at).Offset(4))
	MOVL(step.As32(), r.step(r.at).Offset(4))
	SUBL(cost.As32(), total.As32())
	CMPL(total.As32(), U32(constant("worthASearch")))
	JLE(LabelRef("next"))
}

// find fills the list of matches, and returns the length to beat.
func (r *pricer) find() (longest reg.GPVirtual) {
	room := loadQ(r.size)
	SUBQ(r.at, room)
	lower(room, immediate(constant("NiceLength")))
	MOVQ(room, r.room)
	here := load(at(r.src, 0))
	longest = immediate(constant("minLength") - 1)
	r.count = zeroed()
	r.measure("last", copyOf(r.last), here, longest)
	r.measure("second", copyOf(r.second), here, longest)
	atLeast(longest, constant("MinFound")-1)

	slot, distance := loadQ(r.start), GP64()
	ADDQ(r.at, slot)
	ANDL(U32(constant("stretch")-1), slot.As32())
	MOVWLZX(element(r.member("shortDistances"), slot, 2), distance.As32())
	TESTL(distance.As32(), distance.As32())
	CMOVLEQ(r.last.As32(), distance.As32()) // which can be no longer than it was
	r.measure("short", distance, here, longest)

	SHLL(Imm(5), slot.As32())
	bucket := element(r.member("longDistances"), slot, 1)
	distances, near, none, usable := load(bucket), YMM(), YMM(), GP64()
	VPSRLD(Imm(uint64(constant("windowBits"))), distances, near)
	VPCMPEQD(r.zeros, near, near)
	VPCMPEQD(r.zeros, distances, none)
	VPANDN(near, none, near)
	VMOVMSKPS(near, usable.As32())
	TESTL(usable.As32(), usable.As32())
	JZ(LabelRef("measured"))
	LEAQ(bucket, slot)
	Label("candidate")
	candidate := GP64()
	TZCNTL(usable.As32(), candidate.As32())
	MOVL(element(at(slot, 0), candidate, 4), candidate.As32())
	r.measure("long", candidate, here, longest)
	BLSRL(usable.As32(), usable.As32())
	JNZ(LabelRef("candidate"))
	Label("measured")
	return longest
}

func atLeast(r reg.GPVirtual, least int) {
	bound := immediate(least)
	CMPL(r.As32(), bound.As32())
	CMOVLLT(bound.As32(), r.As32())
}

// measure lists a candidate if it is the longest so far. It does so without a branch, which would be unpredictable.
// here has the first 32 bytes of the place. It overwrites offset.
func (r *pricer) measure(name string, offset reg.GPVirtual, here reg.VecVirtual, longest reg.GPVirtual) {
	length, equal := copyOf(r.src), YMM()
	SUBQ(offset, length)
	VPCMPEQB(at(length, 0), here, equal)
	VPMOVMSKB(equal, length.As32())
	NOTL(length.As32())
	TZCNTL(length.As32(), length.As32())
	JCC(LabelRef(name + "_measured"))

	Label(name + "_longer")
	CMPQ(length, r.room)
	JGE(LabelRef(name + "_measured"))
	more := copyOf(length)
	SUBQ(offset, more)
	VMOVDQU(indexed(r.src, more), equal)
	VPCMPEQB(indexed(r.src, length), equal, equal)
	VPMOVMSKB(equal, more.As32())
	NOTL(more.As32())
	TZCNTL(more.As32(), more.As32())
	LEAQ(indexed(length, more), length)
	JCS(LabelRef(name + "_longer"))

	Label(name + "_measured")
	lower(length, r.room)
	SHLL(Imm(8), offset.As32())
	ORL(length.As32(), offset.As32())
	MOVL(offset.As32(), element(r.member("found"), r.count, 4))
	CMPL(longest.As32(), length.As32())
	CMOVLCS(length.As32(), longest.As32())
	ADCL(Imm(0), r.count.As32())
}

func (r *pricer) offerFound() {
	i, shorter := zeroed(), immediate(constant("minLength")-1)
	SHLL(Imm(uint64(constant("modeBits"))), r.literals.As32())
	Label("match")
	match := load32(element(r.member("found"), i, 4))
	longest := broadcast32(match)
	cost := broadcast32(r.startCost(match, shorter))
	length := lowByte(match)
	SUBL(length.As32(), match.As32())
	ADDL(shorter.As32(), match.As32())
	INCL(match.As32())
	steps := broadcast32(match)
	VPADDD(r.lanes, steps, steps)

	Label("lengths")
	to := GP64()
	LEAQ(indexed(r.at, shorter).Offset(1), to)
	total, known, tooLong, better := YMM(), load(r.cost(to)), YMM(), YMM()
	VPADDD(r.price("Length", shorter).Offset(4), cost, total)
	VPCMPGTD(longest, steps, tooLong)
	VPCMPGTD(total, known, better)
	VPANDN(better, tooLong, better)
	VPBLENDVB(better, total, known, total)
	VMOVDQU(total, r.cost(to))
	VPBLENDVB(better, steps, load(r.step(to)), total)
	VMOVDQU(total, r.step(to))
	VPADDD(r.eights, steps, steps)
	ADDL(U32(constant("offerLanes")), shorter.As32())
	CMPL(shorter.As32(), length.As32())
	JLT(LabelRef("lengths"))

	MOVL(length.As32(), shorter.As32())
	INCL(i.As32())
	CMPL(i.As32(), r.count.As32())
	JLT(LabelRef("match"))
}

// startCost returns the cost of reaching the place and of a match from there, apart from its length. It raises shorter for a stored offset.
func (r *pricer) startCost(match, shorter reg.GPVirtual) (cost reg.GPVirtual) {
	offset, mode := copyOf(match), GP64()
	SHRL(Imm(8), offset.As32())
	cost = load32(r.cost(r.at))
	MOVL(U32(constant("lastMode")), mode.As32())
	CMPL(offset.As32(), r.last.As32())
	JEQ(LabelRef("token"))
	MOVL(U32(constant("secondMode")), mode.As32())
	CMPL(offset.As32(), r.second.As32())
	JEQ(LabelRef("token"))
	for _, table := range []string{"Low", "High"} {
		MOVBLZX(offset.As8(), mode.As32())
		ADDL(r.price(table, mode), cost.As32())
		SHRL(Imm(8), offset.As32())
	}
	ADDL(r.price("Top", offset), cost.As32())
	XORL(mode.As32(), mode.As32())
	CMPL(mode.As32(), offset.As32())
	ADCL(Imm(0), mode.As32()) // the mode Near is 0, and Far is 1
	MOVL(U32(constant("MinFound")-1), offset.As32())
	CMPL(shorter.As32(), offset.As32())
	CMOVLLT(offset.As32(), shorter.As32())
	Label("token")
	ORL(r.literals.As32(), mode.As32())
	ADDL(r.price("Token", mode), cost.As32())
	return cost
}
