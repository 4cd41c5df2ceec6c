package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A permuter holds one permutation of the shuffles512. Its mask stays in memory, as there are
// too few mask registers for all.
type permuter struct {
	from reg.VecVirtual
	mask Mem
}

func newPermuter(address Mem) permuter { return permuter{loadZ(address), address.Offset(64)} }

func (p permuter) apply(x Op) reg.VecVirtual {
	y, mask := ZMM(), K()
	KMOVQ(p.mask, mask)
	VPERMB_Z(x, p.from, mask, y)
	return y
}

// A mover512 takes one vector a turn from src to dst.
type mover512 struct {
	shuffles, dst, src, limit, stride reg.Register
	in, out, base                     permuter
}

func newMover512() *mover512 {
	m := &mover512{shuffles: argument("p"), dst: argument("dst"), src: argument("src"), limit: argument("n")}
	ADDQ(m.dst, m.limit)
	m.stride = loadQ(m.member("bytes"))
	m.in = newPermuter(m.member("in"))
	m.out = newPermuter(m.member("out"))
	m.base = newPermuter(m.member("base"))
	return m
}

func (m *mover512) member(name string) Mem { return member("shuffles512", m.shuffles, name) }

// turns stores what body returns until dst reaches its limit, and then returns.
func (m *mover512) turns(name string, others []reg.Register, body func() reg.VecVirtual) {
	Label(name)
	x := body()
	VPERMB(x, m.out.from, x)
	VMOVDQU64(x, at(m.dst, 0))
	for _, pointer := range append([]reg.Register{m.dst, m.src}, others...) {
		ADDQ(m.stride, pointer)
	}
	CMPQ(m.dst, m.limit)
	JB(LabelRef(name))
	finish()
}

// maskedSubtractions are by element size.
var maskedSubtractions = [...]func(...Op){1: VPSUBB, VPSUBW, VPSUBD, VPSUBD, 8: VPSUBQ}

func predict512(l arithmetic) {
	implement(fmt.Sprint("predict512x", l.size))
	m := newMover512()
	zero := splat(0, ZMM())
	ones := splatByte(0xFF, ZMM())
	before := earlier(m.src)
	forEachDeltas(func(name string, deltas int) {
		m.turns(name, before[:deltas], func() reg.VecVirtual {
			x, negative := m.in.apply(at(m.src, 0)), K()
			if deltas > 0 {
				last := m.in.apply(at(before[0], 0))
				l.sub(last, x, x)
				if deltas > 1 {
					l.sub(m.in.apply(at(before[1], 0)), last, last)
					l.sub(last, x, x)
				}
			}
			l.sub(m.base.apply(x), x, x)
			l.greater(x, zero, negative)
			l.add(x, x, x)
			maskedSubtractions[l.size](x, ones, negative, x)
			return x
		})
	})
}

func restore512(l arithmetic) {
	implement(fmt.Sprint("restore512x", l.size))
	m := newMover512()
	steps, hasBase := loadQ(m.member("steps")), loadQ(m.member("hasBase"))
	history, last := newPermuter(m.member("history")), newPermuter(m.member("last"))
	zero, lowest := splat(0, ZMM()), ZMM()
	VPBROADCASTQ(m.member("lowest"), lowest)
	const permutationSize, widerSteps = 64 + 8, 2 // four times the records take two more steps
	shifts := make([]permuter, l.sumSteps+widerSteps)
	for i := range shifts {
		shifts[i] = newPermuter(m.member("shifts").Offset(permutationSize * i))
	}
	before := earlier(m.dst)
	forEachDeltas(func(name string, deltas int) {
		// The carries are the last record, and how that had changed.
		carries := make([]reg.VecVirtual, deltas)
		for i := range carries {
			carries[i] = history.apply(at(before[i], 0))
		}
		if deltas > 1 {
			l.sub(carries[1], carries[0], carries[1])
		}
		m.turns(name, nil, func() reg.VecVirtual {
			Comment("Undo the zigzag, and add the base.")
			x, sign := m.in.apply(at(m.src, 0)), ZMM()
			VPANDQ(lowest, x, sign)
			VPXORQ(sign, x, x)
			VPSRLQ(Imm(1), x, x)
			l.sub(sign, zero, sign)
			VPXORQ(sign, x, x)
			TESTQ(hasBase, hasBase)
			JZ(LabelRef(name + "_based"))
			l.add(m.base.apply(x), x, x)
			Label(name + "_based")
			for i := deltas - 1; i >= 0; i-- {
				Comment("A prefix sum. The carry takes one addition a turn, so turns overlap.")
				summed := fmt.Sprint(name, "_summed_", i)
				for step, shift := range shifts {
					CMPQ(steps, Imm(uint64(step)))
					JEQ(LabelRef(summed))
					l.add(shift.apply(x), x, x)
				}
				Label(summed)
				total := last.apply(x)
				l.add(carries[i], x, x)
				l.add(total, carries[i], carries[i])
			}
			return x
		})
	})
}
