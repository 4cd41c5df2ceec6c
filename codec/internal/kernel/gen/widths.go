package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Most loops are written once, and generated for two widths: AVX2 and SSE4. They treat a vector as one
// or two lanes of 16 bytes, since no shuffle crosses those. This file and operations.go hold all that differs.

// A width is an instruction set for which the shared loops are written.
type width struct {
	lanes int
	// hasAVX also stands for BMI1 and BMI2.
	hasAVX bool
}

var (
	avx2 = width{lanes: 2, hasAVX: true}
	sse4 = width{lanes: 1}
	// current is the width that is being written. The AVX-512 loops count as avx2.
	current = avx2
)

const laneSize = 16

func vectorSize() int { return laneSize * current.lanes }

// implementShared starts a shared loop, given the name of its AVX2 version.
func implementShared(name string) {
	if !current.hasAVX {
		name = sseName(name)
	}
	implement(name)
}

// finish leaves the vector registers clean for the SSE code that Go generates.
func finish() {
	if current.hasAVX {
		VZEROUPPER()
	}
	RET()
}

func vector() reg.VecVirtual {
	if current.hasAVX {
		return YMM()
	}
	return XMM()
}

// move copies a vector or a lane, between registers or to or from memory at any alignment.
func move(from, to Op) {
	switch {
	case current.hasAVX:
		VMOVDQU(from, to)
	case IsMem(from) || IsMem(to):
		MOVOU(from, to)
	default:
		MOVO(from, to)
	}
}

func load(from Mem) reg.VecVirtual {
	v := vector()
	move(from, v)
	return v
}

// eachLane loads the same 16 bytes into each lane.
func eachLane(from Mem) reg.VecVirtual {
	if !current.hasAVX {
		return load(from)
	}
	v := vector()
	VBROADCASTI128(from, v)
	return v
}

// loadLanes loads each lane from an address of its own.
func loadLanes(from func(lane int) Mem) reg.VecVirtual {
	x := eachLane(from(0))
	if current.hasAVX {
		VINSERTI128(Imm(1), from(1), x, x)
	}
	return x
}

// storeLane stores one lane of x.
func storeLane(x reg.VecVirtual, lane int, to Mem) {
	if lane == 0 {
		move(x.AsX(), to)
	} else {
		VEXTRACTI128(Imm(1), x, to)
	}
}

// takeLane returns one lane of x. Taking the second overwrites the first.
func takeLane(x reg.VecVirtual, lane int) reg.Register {
	if lane > 0 {
		VEXTRACTI128(Imm(1), x, x.AsX())
	}
	return x.AsX()
}

// addLanes returns the sum of the lanes of x.
func addLanes(x reg.VecVirtual, add operation) reg.Register {
	if current.hasAVX {
		upper := XMM()
		VEXTRACTI128(Imm(1), x, upper)
		add(upper, x.AsX(), x.AsX())
	}
	return x.AsX()
}

// moveQuad copies 64 bits to or from the start of a vector.
func moveQuad(from, to Op) { either(VMOVQ, MOVQ)(from, to) }

// splatQuad fills v with 64 bits from memory or from a general register.
func splatQuad(from Op, v reg.VecVirtual) reg.VecVirtual {
	if !current.hasAVX {
		MOVQ(from, v)
		PUNPCKLQDQ(v, v)
		return v
	}
	if !IsMem(from) {
		VMOVQ(from, v.AsX())
		from = v.AsX()
	}
	VPBROADCASTQ(from, v)
	return v
}

// splatDouble fills v with 32 bits from memory.
func splatDouble(from Mem, v reg.VecVirtual) {
	if current.hasAVX {
		VPBROADCASTD(from, v)
		return
	}
	MOVSS(from, v)
	PSHUFD(Imm(0), v, v)
}

// splatArgument fills v with a byte argument.
func splatArgument(name string, v reg.VecVirtual) reg.VecVirtual {
	if current.hasAVX {
		VPBROADCASTB(addressOf(name), v)
		return v
	}
	MOVQ(argument(name), v)
	PSHUFB(zeroVector(), v)
	return v
}

func zeroVector() reg.VecVirtual {
	v := vector()
	vpxor(v, v, v)
	return v
}

// blend puts the bytes of ifSet into x wherever the top bit of choice's byte is set.
func blend(choice, ifSet, x reg.VecVirtual) {
	if current.hasAVX {
		VPBLENDVB(choice, ifSet, x, x)
		return
	}
	MOVO(choice, reg.X0) // the only register that can choose
	PBLENDVB(reg.X0, ifSet, x)
}

// storeTopBits stores the top bit of each byte of x.
func storeTopBits(x reg.VecVirtual, to Mem) {
	bits := GP32()
	vpmovmskb(x, bits)
	if current.hasAVX {
		MOVL(bits, to)
	} else {
		MOVW(bits.As16(), to)
	}
}

// tableOffset turns byte i of a bitmap into the offset of a 16-byte table entry. For AVX2, word holds the same bytes.
func tableOffset(bitmap Mem, word reg.Register, i int) reg.GPVirtual {
	offset := GP64()
	if current.hasAVX {
		RORXQ(Imm(uint64(8*i+60)%64), word, offset)
		ANDL(U32(0xFF0), offset.As32())
	} else {
		MOVBLZX(bitmap.Offset(i), offset.As32())
		SHLL(Imm(4), offset.As32())
	}
	return offset
}

// newShifter returns code that shifts a register right by count.
func newShifter(count reg.Register) func(r reg.Register) {
	if current.hasAVX {
		return func(r reg.Register) { SHRXQ(count, r, r) }
	}
	MOVQ(count, reg.RCX)
	return func(r reg.Register) { SHRQ(reg.CL, r) }
}

// countTrailingZeros gives 64 for zero. Without BMI1, TZCNT runs as BSF, whose result for zero is undefined.
func countTrailingZeros(r reg.Register) {
	if current.hasAVX {
		TZCNTQ(r, r)
		return
	}
	count := GP64()
	TZCNTQ(r, count)
	TESTQ(r, r)
	MOVQ(U32(64), r)
	CMOVQNE(count, r)
}

// A wide is 32 bytes, in one vector or two.
type wide []reg.VecVirtual

const wideSize = 32

func loadWide(from Mem) (w wide) {
	for offset := 0; offset < wideSize; offset += vectorSize() {
		w = append(w, load(from.Offset(offset)))
	}
	return w
}

func (w wide) store(to Mem) {
	for i, x := range w {
		move(x, to.Offset(i*vectorSize()))
	}
}

// equalBytes returns a bit for each of 32 bytes that is the same at both addresses.
func equalBytes(a, b Mem) (bits reg.GPVirtual) {
	for i, x := range loadWide(a) {
		part := GP64()
		vpcmpeqb(b.Offset(i*vectorSize()), x, x)
		vpmovmskb(x, part.As32())
		if i == 0 {
			bits = part
			continue
		}
		SHLL(U8(vectorSize()), part.As32())
		ORL(part.As32(), bits.As32())
	}
	return bits
}
