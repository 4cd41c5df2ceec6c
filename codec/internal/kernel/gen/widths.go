package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A width is an instruction set for which the shared loops are written.
type width struct {
	size   int    // of a vector, in bytes
	suffix string // of the functions' names
}

var (
	avx2 = width{32, "Vec"}
	// current is the width that is being written.
	current = avx2
)

func vector() reg.VecVirtual { return YMM() }

func load(from Mem) reg.VecVirtual { return loadY(from) }

func store(x reg.Register, to Mem) { VMOVDQU(x, to) }

// equalBytes returns a bit for each byte of a vector that is the same at both addresses.
func equalBytes(a, b Mem) reg.GPVirtual {
	x, bits := load(a), GP64()
	VPCMPEQB(b, x, x)
	VPMOVMSKB(x, bits.As32())
	return bits
}
