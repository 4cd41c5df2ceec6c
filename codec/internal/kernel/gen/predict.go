package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Each 16 bytes of a register are one vector of the shuffles.

// An arithmetic is the instructions for one element size.
type arithmetic struct {
	size              int
	sumSteps          int // that the most records in a vector need
	add, sub, greater operation
}

var arithmetics = []arithmetic{
	{1, 4, vpaddb, vpsubb, vpcmpgtb},
	{2, 3, vpaddw, vpsubw, vpcmpgtw},
	{3, 2, vpaddd, vpsubd, vpcmpgtd},
	{4, 2, vpaddd, vpsubd, vpcmpgtd},
	{8, 1, vpaddq, vpsubq, vpcmpgtq},
}

// A mover takes a register's vectors, a stride apart, between memory and elements.
type mover struct {
	arithmetic
	shuffles, stride reg.Register
	in, out          reg.VecVirtual
	// wholeUpTo is the widest stride at which a store may spoil the four bytes after its own.
	wholeUpTo uint64
	stores    int
}

func newMover(l arithmetic) *mover {
	m := &mover{arithmetic: l, shuffles: argument("p"), wholeUpTo: 12}
	m.in = m.shuffle("in")
	m.out = m.shuffle("out")
	m.stride = loadQ(member("shuffles", m.shuffles, "bytes"))
	return m
}

func (m *mover) shuffle(name string) reg.VecVirtual {
	return eachLane(member("shuffles", m.shuffles, name))
}

func (m *mover) address(first reg.Register, lane int) Mem {
	if lane == 0 {
		return at(first, 0)
	}
	return indexed(first, m.stride)
}

func (m *mover) load(from reg.Register) reg.VecVirtual {
	x := loadLanes(func(lane int) Mem { return m.address(from, lane) })
	vpshufb(m.in, x, x)
	return x
}

func (m *mover) store(x reg.VecVirtual, to reg.Register) {
	vpshufb(m.out, x, x)
	whole := func() {
		for lane := range current.lanes {
			storeLane(x, lane, m.address(to, lane))
		}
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
	for lane := range current.lanes {
		strip := takeLane(x, lane)
		moveQuad(strip, m.address(to, lane))
		vpextrd(Imm(2), strip, m.address(to, lane).Offset(8))
	}
	Label(stored)
}

func (m *mover) advance(pointers ...reg.Register) {
	for _, pointer := range pointers {
		LEAQ(Mem{Base: pointer, Index: m.stride, Scale: uint8(current.lanes)}, pointer)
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

func predict(l arithmetic) {
	implementShared(fmt.Sprint("predict", l.size))
	dst := argument("dst")
	src := argument("src")
	limit := argument("n")
	m := newMover(l)
	ADDQ(dst, limit)
	base := m.shuffle("base")
	zero := zeroVector()
	before := earlier(src)
	forEachDeltas(func(name string, deltas int) {
		m.turns(name, dst, limit, append([]reg.Register{src}, before[:deltas]...), func() {
			x, y := m.load(src), vector()
			if deltas > 0 {
				last := m.load(before[0])
				l.sub(last, x, x)
				if deltas > 1 {
					l.sub(m.load(before[1]), last, last)
					l.sub(last, x, x)
				}
			}
			vpshufb(base, x, y)
			l.sub(y, x, x)
			l.greater(x, zero, y)
			l.add(x, x, x)
			vpxor(y, x, x)
			m.store(x, dst)
		})
	})
}

// restore takes two registers a turn, step by step: one register's steps all wait for each other.
func restore(l arithmetic) {
	implementShared(fmt.Sprint("restore", l.size))
	dst := argument("dst")
	src := argument("src")
	limit := argument("n")
	m := newMover(l)
	ADDQ(dst, limit)
	m.stride = argument("stride")
	steps, hasBase := loadQ(member("shuffles", m.shuffles, "steps")), loadQ(member("shuffles", m.shuffles, "hasBase"))
	lastRecord := m.shuffle("last")
	zero := zeroVector()
	lowest := vector()
	splatQuad(member("shuffles", m.shuffles, "lowest"), lowest)
	shifts := make([]reg.VecVirtual, l.sumSteps)
	for i := range shifts {
		shifts[i] = eachLane(member("shuffles", m.shuffles, "shifts").Offset(16 * i))
	}
	before := earlier(dst)
	forEachDeltas(func(name string, deltas int) {
		// The carries are the last record, and how that had changed.
		carries := make([]reg.VecVirtual, deltas)
		for i := range carries {
			carries[i] = eachLane(at(before[i], 0))
			vpshufb(m.shuffle("history"), carries[i], carries[i])
		}
		if deltas > 1 {
			l.sub(carries[1], carries[0], carries[1])
		}
		m.turns(name, dst, limit, []reg.Register{src}, func() {
			registers := []reg.VecVirtual{m.load(src)}
			m.advance(src)
			registers = append(registers, m.load(src))
			addShuffled := func(shuffle reg.VecVirtual) {
				for _, x := range registers {
					y := vector()
					vpshufb(shuffle, x, y)
					l.add(y, x, x)
				}
			}
			Comment("Undo the zigzag, and add the base.")
			for _, x := range registers {
				y := vector()
				vpand(lowest, x, y)
				vpxor(y, x, x)
				vpsrlq(Imm(1), x, x)
				l.sub(y, zero, y)
				vpxor(y, x, x)
			}
			TESTQ(hasBase, hasBase)
			JZ(LabelRef(name + "_based"))
			addShuffled(m.shuffle("base"))
			Label(name + "_based")
			for i := deltas - 1; i >= 0; i-- {
				Comment("Sum each lane. The carry takes one addition a register, so registers overlap.")
				summed := fmt.Sprint(name, "_summed_", i)
				for step, shift := range shifts {
					CMPQ(steps, Imm(uint64(step)))
					JEQ(LabelRef(summed))
					addShuffled(shift)
				}
				Label(summed)
				for _, x := range registers {
					totals := vector()
					vpshufb(lastRecord, x, totals)
					if current.lanes > 1 {
						l.carryBetweenLanes(x, totals, zero)
					}
					l.add(carries[i], x, x)
					l.add(totals, carries[i], carries[i])
				}
			}
			m.store(registers[0], dst)
			m.advance(dst)
			m.store(registers[1], dst)
		})
	})
}

// carryBetweenLanes adds the first lane's total to the second lane of x, and makes both totals that of the whole.
func (l arithmetic) carryBetweenLanes(x, totals, zero reg.VecVirtual) {
	other := vector()
	VPERM2I128(Imm(0x01), totals, totals, other)
	l.add(other, totals, totals)
	VPBLENDD(Imm(0x0F), zero, other, other)
	l.add(other, x, x)
}

func combine(l arithmetic) {
	implementShared(fmt.Sprint("combine", l.size))
	dst := base("dst")
	a := base("a")
	b := base("b")
	m := newMover(l)
	m.wholeUpTo = 0 // dst may be a
	limit, subtract := end(dst, "dst"), Load(Param("subtract"), GP8())
	write := func(name string, operate operation) {
		m.turns(name, dst, limit, []reg.Register{a, b}, func() {
			x := m.load(a)
			operate(m.load(b), x, x)
			m.store(x, dst)
		})
	}
	TESTB(subtract, subtract)
	JNZ(LabelRef("minus"))
	write("plus", l.add)
	write("minus", l.sub)
}
