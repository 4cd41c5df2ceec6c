// Command gen writes the amd64 assembly of package kernel. The signatures come
// from that package's declarations, and the contracts from its Go loops.
package main

import (
	"log"
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	loadDeclarations()
	ConstraintExpr("!purego")
	current = sse4
	writeSharedLoops()
	current = avx2
	writeSharedLoops()
	foldAVX2()
	notePlaces()
	offerMatches()
	extendedFeatures()
	writeAVX512Loops()
	Generate()
}

func writeSharedLoops() {
	translate()
	partition("partitionVec", true)
	partition("siftVec", false)
	pack()
	unpack()
	merge("mergeVec", true)
	merge("mergeSymbolVec", false)
	countOnes()
	findAbsent()
	findPair()
	countEqual()
	transposes()
	rotate()
	for _, l := range arithmetics {
		predict(l)
		restore(l)
		combine(l)
	}
	for _, size := range []int{4, 8} {
		quantize(size)
		dequantize(size)
	}
	narrow()
	multiply()
	differ()
	rearrange()
	findMatches()
	findMatchesAhead()
	expand()
	divide()
	tally()
	sum()
}

func writeAVX512Loops() {
	translate512()
	partition512("partition512", true)
	partition512("sift512", false)
	pack512()
	unpack512()
	merge512("merge512", true)
	merge512("mergeSymbol512", false)
	countOnes512()
	findAbsent512()
	rotate512()
	for _, l := range arithmetics {
		predict512(l)
		restore512(l)
	}
	quantize512(4)
	quantize512(8)
	fold512()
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
// takes so many symbols in each turn: a chunk, a half or a quarter.
func sweeper(turn int) func() {
	next, step := Load(Param("ahead").Field("start"), GP64()), Load(Param("ahead").Field("step"), GP64())
	if turn < chunk {
		SHRQ(U8(bits.TrailingZeros(uint(chunk/turn))), step)
	}
	return func() {
		PREFETCHT1(at(next, 0))
		ADDQ(step, next)
	}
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

// addressOf returns where an argument lies.
func addressOf(name string) Mem {
	address, err := Param(name).Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return address.Addr
}

// splat fills v with a 64-bit constant.
func splat(value uint64, v reg.VecVirtual) reg.VecVirtual {
	r := GP64()
	MOVQ(U64(value), r)
	return splatQuad(r, v)
}

func splatByte(value uint64, v reg.VecVirtual) reg.VecVirtual {
	return splat(value*0x0101010101010101, v)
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
