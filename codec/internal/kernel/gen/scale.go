package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These loops work on doubles, two in each lane. Floats of 4 bytes take half of such a vector.

// A scaler writes code for one size of float.
type scaler struct {
	size  int
	s     reg.Register
	order reg.VecVirtual
}

func newScaler(size int) scaler {
	s := argument("s")
	return scaler{size: size, s: s, order: eachLane(member("Scaler", s, "order"))}
}

func (c scaler) member(name string) Mem { return member("Scaler", c.s, name) }

func valuesInVector() int { return vectorSize() / 8 }

// floats returns the part of x that holds a vector's floats, in their own size.
func (c scaler) floats(x reg.VecVirtual) reg.Register {
	if c.size == 4 {
		return x.AsX()
	}
	return x
}

func (c scaler) moveFloats(from, to Op) {
	if c.size*valuesInVector() < laneSize {
		moveQuad(from, to)
	} else {
		move(from, to)
	}
}

// value returns the bits of the floats for k, as FloatScale.Value and Element.Bits give them.
func (c scaler) value(k reg.VecVirtual) reg.Register {
	x := vector()
	vmulpd(c.member("step"), k, x)
	vdivpd(c.member("divisor"), x, x)
	vaddpd(c.member("zero"), x, x)
	if c.size == 4 {
		vcvtpd2ps(x, x.AsX())
	}
	return c.floats(x)
}

// loadFloats returns the bits of a vector's floats, in the processor's byte order.
func (c scaler) loadFloats(from Mem) reg.VecVirtual {
	x := zeroVector()
	c.moveFloats(from, c.floats(x))
	vpshufb(c.floats(c.order), c.floats(x), c.floats(x))
	return x
}

// quantize has three loops, which pass their results on in the integers and in s.values. As one
// loop it takes twice as long: few turns of so long a chain fit in the processor at once.
func quantize(size int) {
	implementShared(fmt.Sprint("quantize", 8*size))
	c := newScaler(size)
	bias := load(c.member("bias"))
	// each runs body with the addresses of a vector's floats, integers, values and corrections.
	each := func(name string, body func(floats, integers, values, corrections Mem)) {
		src := base("src")
		integers := base("integers")
		corrections := base("corrections")
		i := zeroed()
		n := length("integers")
		element := func(start Mem, size int) Mem {
			return Mem{Base: start.Base, Disp: start.Disp, Index: i, Scale: uint8(size)}
		}
		loop(name, i, n, valuesInVector(), func() {
			body(element(at(src, 0), size), element(at(integers, 0), 8), element(c.member("values"), size), element(at(corrections, 0), 1))
		})
	}

	Comment("Round to whole doubles. One that is out of range becomes a NaN.")
	each("round", func(floats, integers, _, _ Mem) {
		k := c.loadFloats(floats)
		if size == 4 {
			vcvtps2pd(k.AsX(), k)
		}
		vsubpd(c.member("zero"), k, k)
		vmulpd(c.member("inverse"), k, k)
		tooLow, tooHigh := load(c.member("low")), vector()
		notAtMost(k, tooLow, tooLow)
		notAtMost(c.member("high"), k, tooHigh)
		vpor(tooHigh, tooLow, tooLow)
		vaddpd(bias, k, k)
		vsubpd(bias, k, k)
		vpor(tooLow, k, k)
		move(k, integers)
	})

	each("value", func(_, integers, values, _ Mem) { c.moveFloats(c.value(load(integers)), values) })

	least := load(c.member("least"))
	most := load(c.member("most"))
	zero := zeroVector()
	lowBytes := shuffleOf(0x0800, 0)
	each("correct", func(floats, integers, values, corrections Mem) {
		zigzag := c.loadFloats(floats)
		value := zeroVector()
		sign := vector()
		c.moveFloats(values, c.floats(value))
		if size == 4 {
			vpsubd(value.AsX(), zigzag.AsX(), zigzag.AsX())
			vpmovsxdq(zigzag.AsX(), zigzag)
		} else {
			vpsubq(value, zigzag, zigzag)
		}
		vpcmpgtq(zigzag, zero, sign)
		vpaddq(zigzag, zigzag, zigzag)
		vpxor(sign, zigzag, zigzag)
		k := load(integers)
		misfit := vector()
		isNaN := vector()
		vpsrlq(Imm(8), zigzag, misfit)
		vpcmpgtq(zero, misfit, misfit)
		notAtMost(k, k, isNaN)
		vpor(isNaN, misfit, misfit)
		vpor(misfit, zigzag, zigzag)
		vpshufb(lowBytes, zigzag, zigzag)
		for lane := range current.lanes {
			vpextrw(Imm(0), takeLane(zigzag, lane), corrections.Offset(2*lane))
		}
		Comment("For a NaN, these two keep their first operand.")
		vpor(k, misfit, misfit)
		vminpd(least, misfit, least)
		vmaxpd(most, misfit, most)
		vaddpd(bias, k, k)
		vpsubq(bias, k, k)
		move(k, integers)
	})
	move(least, c.member("least"))
	move(most, c.member("most"))
	finish()
}

func narrow() {
	implementShared("narrowVec")
	dst := base("dst")
	integers := base("integers")
	width := argument("width")
	s := argument("s")
	limit := length("integers")
	LEAQ(Mem{Base: integers, Index: limit, Scale: 8}, limit)
	first, closeUp := load(member("Scaler", s, "base")), eachLane(member("Scaler", s, "narrow"))
	loop("vector", integers, limit, vectorSize(), func() {
		x := load(at(integers, 0))
		vpsubq(first, x, x)
		vpshufb(closeUp, x, x)
		for lane := range current.lanes {
			storeLane(x, lane, afterLanes(dst, width, lane))
		}
		LEAQ(afterLanes(dst, width, current.lanes), dst)
	})
	finish()
}

func dequantize(size int) {
	implementShared(fmt.Sprint("dequantize", 8*size))
	dst := base("dst")
	stored := base("stored")
	corrections := base("corrections")
	width := argument("width")
	c := newScaler(size)
	limit := end(corrections, "corrections")
	widen := eachLane(c.member("widen"))
	first := load(c.member("base"))
	bias := load(c.member("bias"))
	correct := c.newCorrector()
	loop("vector", corrections, limit, valuesInVector(), func() {
		k := loadLanes(func(lane int) Mem { return afterLanes(stored, width, lane) })
		vpshufb(widen, k, k)
		vpaddq(first, k, k)
		vsubpd(bias, k, k)
		bits := c.value(k)
		correct(at(corrections, 0), bits)
		vpshufb(c.floats(c.order), bits, bits)
		c.moveFloats(bits, at(dst, 0))
		ADDQ(U8(size*valuesInVector()), dst)
		LEAQ(afterLanes(stored, width, current.lanes), stored)
	})
	finish()
}

// newCorrector returns code that adds a vector's corrections to its values.
func (c scaler) newCorrector() func(corrections Mem, values reg.Register) {
	add := vpaddq
	subtract := vpsubq
	halve := vpsrlq
	extend := vpmovzxbq
	ones := uint64(1)
	if c.size == 4 {
		add = vpaddd
		subtract = vpsubd
		halve = vpsrld
		extend = vpmovzxbd
		ones = 1<<32 | 1
	}
	lowest, zero := c.floats(splat(ones, vector())), c.floats(zeroVector())
	return func(corrections Mem, values reg.Register) {
		correction, sign := c.floats(zeroVector()), c.floats(zeroVector())
		extend(corrections, correction)
		vpand(lowest, correction, sign)
		subtract(sign, zero, sign)
		halve(Imm(1), correction, correction)
		vpxor(sign, correction, correction)
		add(correction, values, values)
	}
}

// multiply works in 64 bits, whatever the size of the integers. It makes each product from three of 32 bits.
func multiply() {
	implementShared("multiplyVec")
	dst := base("dst")
	stored := base("stored")
	corrections := base("corrections")
	c := newScaler(8)
	limit := end(corrections, "corrections")
	width := argument("width")
	size := argument("size")
	widen := eachLane(c.member("widen"))
	pack := eachLane(c.member("pack"))
	first := load(c.member("base"))
	step := load(c.member("factor"))
	highStep := vector()
	correct := c.newCorrector()
	vpsrlq(Imm(32), step, highStep)
	loop("vector", corrections, limit, valuesInVector(), func() {
		x := loadLanes(func(lane int) Mem { return afterLanes(stored, width, lane) })
		vpshufb(widen, x, x)
		high, other := vector(), vector()
		vpsrlq(Imm(32), x, high)
		vpmuludq(step, high, high)
		vpmuludq(highStep, x, other)
		vpaddq(other, high, high)
		vpsllq(Imm(32), high, high)
		vpmuludq(step, x, x)
		vpaddq(high, x, x)
		vpaddq(first, x, x)
		correct(at(corrections, 0), x)
		vpshufb(pack, x, x)
		for lane := range current.lanes {
			storeLane(x, lane, afterLanes(dst, size, lane))
		}
		LEAQ(afterLanes(dst, size, current.lanes), dst)
		LEAQ(afterLanes(stored, width, current.lanes), stored)
	})
	finish()
}
