package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Each half of a register is one vector of a plan, and a turn takes two.

// A lane is the arithmetic of one element size.
type lane struct {
	size              int
	sumSteps          int // that the most records in a vector need
	add, sub, greater func(...Op)
}

func predictions() {
	for _, l := range []lane{
		{1, 4, VPADDB, VPSUBB, VPCMPGTB},
		{2, 3, VPADDW, VPSUBW, VPCMPGTW},
		{3, 2, VPADDD, VPSUBD, VPCMPGTD},
		{4, 2, VPADDD, VPSUBD, VPCMPGTD},
		{8, 1, VPADDQ, VPSUBQ, VPCMPGTQ},
	} {
		predict(l)
		restore(l)
		combine(l)
		predict512(l)
		restore512(l)
	}
}

// A mover takes pairs of vectors, a stride apart, between memory and lanes.
type mover struct {
	lane
	plan, stride reg.Register
	in, out      reg.VecVirtual
	// wholeUpTo is the widest stride at which a store may spoil the four bytes after its own.
	wholeUpTo uint64
	stores    int
}

func newMover(l lane) *mover {
	m := &mover{lane: l, plan: argument("p"), wholeUpTo: 12}
	m.in, m.out, m.stride = m.shuffle("in"), m.shuffle("out"), loadQ(member("plan", m.plan, "bytes"))
	return m
}

func (m *mover) shuffle(name string) reg.VecVirtual { return bothHalves(member("plan", m.plan, name)) }

func (m *mover) load(from reg.Register) reg.VecVirtual {
	x := halves(at(from, 0), indexed(from, m.stride))
	VPSHUFB(m.in, x, x)
	return x
}

func (m *mover) store(x reg.VecVirtual, to reg.Register) {
	VPSHUFB(m.out, x, x)
	whole := func() {
		VMOVDQU(x.AsX(), at(to, 0))
		VEXTRACTI128(Imm(1), x, indexed(to, m.stride))
	}
	if m.size != 3 {
		whole()
		return
	}
	CMPQ(m.stride, Imm(m.wholeUpTo))
	m.stores++
	strips, stored := fmt.Sprint("strips_", m.stores), fmt.Sprint("stored_", m.stores)
	JA(LabelRef(strips))
	whole()
	JMP(LabelRef(stored))
	Label(strips) // twelve bytes, to spare the next strip
	for half, address := range []Mem{at(to, 0), indexed(to, m.stride)} {
		if half > 0 {
			VEXTRACTI128(Imm(1), x, x.AsX())
		}
		VMOVQ(x.AsX(), address)
		VPEXTRD(Imm(2), x.AsX(), address.Offset(8))
	}
	Label(stored)
}

func (m *mover) advance(pointers ...reg.Register) {
	for _, pointer := range pointers {
		LEAQ(Mem{Base: pointer, Index: m.stride, Scale: 2}, pointer)
	}
}

// turns repeats body until dst reaches limit, and then returns.
func (m *mover) turns(name string, dst, limit reg.Register, others []reg.Register, body func()) {
	Label(name) // not aligned: the assembler can hang on jumps over several alignments
	body()
	m.advance(append(others, dst)...)
	CMPQ(dst, limit)
	JB(LabelRef(name))
	finish()
}

// forEachDeltas writes a loop for each value of that argument.
func forEachDeltas(write func(name string, deltas int)) {
	deltas := argument("deltas")
	for d := range 3 {
		if d < 2 {
			CMPQ(deltas, Imm(uint64(d)))
			JNE(LabelRef(fmt.Sprint("not_", d)))
		}
		write(fmt.Sprint("deltas_", d), d)
		if d < 2 {
			Label(fmt.Sprint("not_", d))
		}
	}
}

// earlier points at the two records before one.
func earlier(record reg.Register) (records []reg.Register) {
	for width := argument("width"); len(records) < 2; records = append(records, record) {
		record = copyOf(record)
		SUBQ(width, record)
	}
	return records
}

func predict(l lane) {
	implement(fmt.Sprint("predict", l.size))
	dst, src, limit, m := argument("dst"), argument("src"), argument("n"), newMover(l)
	ADDQ(dst, limit)
	base, zero, before := m.shuffle("base"), splat(0, YMM()), earlier(src)
	forEachDeltas(func(name string, deltas int) {
		m.turns(name, dst, limit, append([]reg.Register{src}, before[:deltas]...), func() {
			x, y := m.load(src), YMM()
			if deltas > 0 {
				last := m.load(before[0])
				l.sub(last, x, x)
				if deltas > 1 {
					l.sub(m.load(before[1]), last, last)
					l.sub(last, x, x)
				}
			}
			VPSHUFB(base, x, y)
			l.sub(y, x, x)
			l.greater(x, zero, y)
			l.add(x, x, x)
			VPXOR(y, x, x)
			m.store(x, dst)
		})
	})
}

// restore takes two pairs a turn, step by step: one pair's steps all wait for each other.
func restore(l lane) {
	implement(fmt.Sprint("restore", l.size))
	dst, src, limit, m := argument("dst"), argument("src"), argument("n"), newMover(l)
	ADDQ(dst, limit)
	m.stride = argument("stride")
	steps, hasBase := loadQ(member("plan", m.plan, "steps")), loadQ(member("plan", m.plan, "hasBase"))
	lastRecord, zero, lowest := m.shuffle("last"), splat(0, YMM()), YMM()
	VPBROADCASTQ(member("plan", m.plan, "lowest"), lowest)
	shifts := make([]reg.VecVirtual, l.sumSteps)
	for i := range shifts {
		shifts[i] = bothHalves(member("plan", m.plan, "shifts").Offset(16 * i))
	}
	before := earlier(dst)
	forEachDeltas(func(name string, deltas int) {
		// The carries are the last record, and how that had changed.
		carries := make([]reg.VecVirtual, deltas)
		for i := range carries {
			carries[i] = bothHalves(at(before[i], 0))
			VPSHUFB(m.shuffle("history"), carries[i], carries[i])
		}
		if deltas > 1 {
			l.sub(carries[1], carries[0], carries[1])
		}
		m.turns(name, dst, limit, []reg.Register{src}, func() {
			pairs := []reg.VecVirtual{m.load(src)}
			m.advance(src)
			pairs = append(pairs, m.load(src))
			addShuffled := func(shuffle reg.VecVirtual) {
				for _, x := range pairs {
					y := YMM()
					VPSHUFB(shuffle, x, y)
					l.add(y, x, x)
				}
			}
			Comment("Undo the zigzag, and add the base.")
			for _, x := range pairs {
				y := YMM()
				VPAND(lowest, x, y)
				VPXOR(y, x, x)
				VPSRLQ(Imm(1), x, x)
				l.sub(y, zero, y)
				VPXOR(y, x, x)
			}
			TESTQ(hasBase, hasBase)
			JZ(LabelRef(name + "_based"))
			addShuffled(m.shuffle("base"))
			Label(name + "_based")
			for i := deltas - 1; i >= 0; i-- {
				Comment("Sum each half. The carry takes one addition a pair, so pairs overlap.")
				summed := fmt.Sprint(name, "_summed_", i)
				for step, shift := range shifts {
					CMPQ(steps, Imm(uint64(step)))
					JEQ(LabelRef(summed))
					addShuffled(shift)
				}
				Label(summed)
				for _, x := range pairs {
					totals, y := YMM(), YMM()
					VPSHUFB(lastRecord, x, totals)
					VPERM2I128(Imm(0x01), totals, totals, y)
					l.add(y, totals, totals)
					VPBLENDD(Imm(0x0F), zero, y, y)
					l.add(carries[i], x, x)
					l.add(y, x, x)
					l.add(totals, carries[i], carries[i])
				}
			}
			m.store(pairs[0], dst)
			m.advance(dst)
			m.store(pairs[1], dst)
		})
	})
}

func combine(l lane) {
	implement(fmt.Sprint("combine", l.size))
	dst, a, b, m := base("dst"), base("a"), base("b"), newMover(l)
	m.wholeUpTo = 0 // dst may be a
	limit, subtract := end(dst, "dst"), Load(Param("subtract"), GP8())
	write := func(name string, operation func(...Op)) {
		m.turns(name, dst, limit, []reg.Register{a, b}, func() {
			x := m.load(a)
			operation(m.load(b), x, x)
			m.store(x, dst)
		})
	}
	TESTB(subtract, subtract)
	JNZ(LabelRef("minus"))
	write("plus", l.add)
	write("minus", l.sub)
}
