// Command gen writes the amd64 assembly of package kernel. The signatures come
// from that package's declarations, and the contracts from its Go loops.
package main

import (
	"log"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	loadDeclarations()
	ConstraintExpr("!purego")
	translate()
	partition()
	fields()
	merge()
	scans()
	transposes()
	elements()
	predictions()
	findMatches()
	expand()
	checksum()
	counts()
	Generate()
}

// chunk is the number of symbols in one turn of most loops.
const chunk = 64

func argument(name string) reg.Register { return Load(Param(name), GP64()) }
func base(slice string) reg.Register    { return Load(Param(slice).Base(), GP64()) }
func length(slice string) reg.Register  { return Load(Param(slice).Len(), GP64()) }

// end points just past a slice whose start is in a register.
func end(start reg.Register, slice string) reg.Register {
	r := length(slice)
	ADDQ(start, r)
	return r
}

func at(pointer reg.Register, offset int) Mem { return Mem{Base: pointer, Disp: offset} }
func indexed(pointer, index reg.Register) Mem { return Mem{Base: pointer, Index: index, Scale: 1} }

func alignLoop() { Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []Op{U8(64)}}) }

// loop runs body once, and then until cursor, stepping by step, reaches limit.
// With a step of 0, body moves the cursor.
func loop(name string, cursor, limit reg.Register, step int, body func()) {
	alignLoop()
	Label(name)
	body()
	if step > 0 {
		ADDQ(U32(step), cursor)
	}
	CMPQ(cursor, limit)
	JB(LabelRef(name))
}

func zeroed() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

// prefetchInput asks for the compressed bytes of the next segment while this
// one is decoded. A tree's nodes are read in jumps that the processor's own
// prefetcher does not follow. A prefetch cannot fault.
func prefetchInput(input reg.Register) { PREFETCHT1(at(input, 16<<10)) }

// sweeper returns the code that follows the argument "ahead", for a loop that
// takes a whole or half a chunk in each turn.
func sweeper(turn int) func() {
	next, step := Load(Param("ahead").Field("start"), GP64()), Load(Param("ahead").Field("step"), GP64())
	if turn < chunk {
		SHRQ(Imm(1), step)
	}
	return func() {
		PREFETCHT1(at(next, 0))
		ADDQ(step, next)
	}
}

// finish leaves the vector registers clean for the SSE code that Go generates.
func finish() {
	VZEROUPPER()
	RET()
}

func finishWith(result reg.Register) {
	Store(result, ReturnIndex(0))
	finish()
}

// global points at a variable of package kernel.
func global(name string) reg.Register {
	r := GP64()
	LEAQ(NewDataAddr(Symbol{Name: "·" + name}, 0), r)
	return r
}

// splatArgument fills v with a byte argument.
func splatArgument(name string, v reg.VecVirtual) reg.VecVirtual {
	address, err := Param(name).Resolve()
	if err != nil {
		log.Fatal(err)
	}
	VPBROADCASTB(address.Addr, v)
	return v
}

// splat fills v with a 64-bit constant.
func splat(value uint64, v reg.VecVirtual) reg.VecVirtual {
	r := GP64()
	MOVQ(U64(value), r)
	VMOVQ(r, v.AsX())
	VPBROADCASTQ(v.AsX(), v)
	return v
}

func splatByte(value uint64, v reg.VecVirtual) reg.VecVirtual {
	return splat(value*0x0101010101010101, v)
}

// bothHalves loads 16 bytes into each half of a YMM register.
func bothHalves(from Mem) reg.VecVirtual {
	v := YMM()
	VBROADCASTI128(from, v)
	return v
}

// halves loads 16 bytes into each half of a register.
func halves(low, high Mem) reg.VecVirtual {
	x := bothHalves(low)
	VINSERTI128(Imm(1), high, x, x)
	return x
}

func loadY(from Mem) reg.VecVirtual {
	v := YMM()
	VMOVDQU(from, v)
	return v
}

func loadZ(from Mem) reg.VecVirtual {
	v := ZMM()
	VMOVDQU64(from, v)
	return v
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
func lower(r reg.Register, limit Op) {
	CMPQ(r, limit)
	CMOVQGT(limit, r)
}

// tableOffset turns byte i of word into the offset of a 16-byte table entry.
func tableOffset(word reg.Register, i int) reg.GPVirtual {
	offset := GP64()
	RORXQ(Imm(uint64(8*i+60)%64), word, offset)
	ANDL(U32(0xFF0), offset.As32())
	return offset
}
