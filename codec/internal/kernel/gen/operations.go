package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An instruction in lower case is the AVX instruction of that name or, in SSE, what stands for it.

// An operation sets dst to b combined with a, in the order of Go's assembler. a may be in memory, or be a constant.
type operation func(a, b, dst Op)

var (
	vpaddb   = commutative(three(VPADDB), PADDB)
	vpaddw   = commutative(three(VPADDW), PADDW)
	vpaddd   = commutative(three(VPADDD), PADDL)
	vpaddq   = commutative(three(VPADDQ), PADDQ)
	vpand    = commutative(VPAND, PAND)
	vpor     = commutative(VPOR, POR)
	vpxor    = commutative(VPXOR, PXOR)
	vpcmpeqb = commutative(three(VPCMPEQB), PCMPEQB)
	vpcmpeqd = commutative(three(VPCMPEQD), PCMPEQL)
	vpmaxub  = commutative(three(VPMAXUB), PMAXUB)
	vpmullw  = commutative(three(VPMULLW), PMULLW)
	vpmulld  = commutative(three(VPMULLD), PMULLD)
	vpmuludq = commutative(three(VPMULUDQ), PMULULQ)
	vpmulhuw = commutative(three(VPMULHUW), PMULHUW)
	vpmaddwd = commutative(three(VPMADDWD), PMADDWL)
	vpsadbw  = commutative(VPSADBW, PSADBW)

	vpsubb      = ordered(three(VPSUBB), PSUBB)
	vpsubw      = ordered(three(VPSUBW), PSUBW)
	vpsubd      = ordered(three(VPSUBD), PSUBL)
	vpsubq      = ordered(three(VPSUBQ), PSUBQ)
	vpsubsb     = ordered(three(VPSUBSB), PSUBSB)
	vpandn      = ordered(VPANDN, PANDN)
	vpcmpgtb    = ordered(three(VPCMPGTB), PCMPGTB)
	vpcmpgtw    = ordered(three(VPCMPGTW), PCMPGTW)
	vpcmpgtd    = ordered(three(VPCMPGTD), PCMPGTL)
	vpcmpgtq    = ordered(three(VPCMPGTQ), PCMPGTQ)
	vpmaddubsw  = ordered(three(VPMADDUBSW), PMADDUBSW)
	vphaddd     = ordered(VPHADDD, PHADDD)
	vpshufb     = ordered(three(VPSHUFB), PSHUFB)
	vpsllw      = ordered(three(VPSLLW), PSLLW)
	vpslld      = ordered(three(VPSLLD), PSLLL)
	vpsllq      = ordered(three(VPSLLQ), PSLLQ)
	vpsrlw      = ordered(three(VPSRLW), PSRLW)
	vpsrld      = ordered(three(VPSRLD), PSRLL)
	vpsrlq      = ordered(three(VPSRLQ), PSRLQ)
	vpunpcklbw  = ordered(three(VPUNPCKLBW), PUNPCKLBW)
	vpunpckhbw  = ordered(three(VPUNPCKHBW), PUNPCKHBW)
	vpunpckldq  = ordered(three(VPUNPCKLDQ), PUNPCKLLQ)
	vpunpckhdq  = ordered(three(VPUNPCKHDQ), PUNPCKHLQ)
	vpunpcklqdq = ordered(three(VPUNPCKLQDQ), PUNPCKLQDQ)
	vpunpckhqdq = ordered(three(VPUNPCKHQDQ), PUNPCKHQDQ)

	vaddpd = ordered(three(VADDPD), ADDPD)
	vsubpd = ordered(three(VSUBPD), SUBPD)
	vmulpd = ordered(three(VMULPD), MULPD)
	vdivpd = ordered(three(VDIVPD), DIVPD)
	vminpd = ordered(three(VMINPD), MINPD)
	vmaxpd = ordered(three(VMAXPD), MAXPD)
	// notAtMost sets the doubles of dst to all ones unless b <= a, and so for any NaN.
	notAtMost = ordered(
		func(a, b, dst Op) { VCMPPD(Imm(notLessOrEqual), a, b, dst) },
		func(a, dst Op) { CMPPD(a, dst, Imm(notLessOrEqual)) })

	// These two are used only with one count in all elements.
	vpsllvq = ordered(three(VPSLLVQ), PSLLQ)
	vpsrlvq = ordered(three(VPSRLVQ), PSRLQ)
)

func vpmovmskb(x, bits Op) { either(VPMOVMSKB, PMOVMSKB)(x, bits) }

func vpextrd(index, x, to Op) { either(VPEXTRD, PEXTRD)(index, x, to) }

func vpextrw(index, x, to Op) { either(VPEXTRW, PEXTRW)(index, x, to) }

const notLessOrEqual = 6 // a predicate of CMPPD

var (
	vcvtdq2ps = conversion(VCVTDQ2PS, CVTPL2PS)
	vcvtps2pd = conversion(VCVTPS2PD, CVTPS2PD)
	vcvtpd2ps = conversion(VCVTPD2PSY, CVTPD2PS)
	vpmovsxdq = conversion(VPMOVSXDQ, PMOVSXDQ)
	vpmovzxbd = conversion(VPMOVZXBD, PMOVZXBD)
	vpmovzxbq = conversion(VPMOVZXBQ, PMOVZXBQ)
)

func conversion(avx func(...Op), sse func(from, to Op)) func(from, to Op) {
	return func(from, to Op) {
		if current.hasAVX {
			avx(from, to)
		} else {
			sse(from, to)
		}
	}
}

// vmovhps copies 64 bits between memory and the upper half of a lane.
func vmovhps(from, to Op) {
	switch {
	case !current.hasAVX:
		MOVHPS(from, to)
	case IsMem(to):
		VMOVHPS(from, to)
	default:
		VMOVHPS(from, to, to)
	}
}

func either[F func(a, b Op) | func(a, b, c Op)](avx, sse F) F {
	if current.hasAVX {
		return avx
	}
	return sse
}

// three fixes the number of operands of an instruction that has masked forms too.
func three(instruction func(...Op)) operation { return func(a, b, dst Op) { instruction(a, b, dst) } }

// ordered makes an operation of an AVX instruction and its SSE form, which overwrites its second operand.
func ordered(avx operation, sse func(a, dst Op)) operation {
	return func(a, b, dst Op) {
		if current.hasAVX {
			avx(a, b, dst)
			return
		}
		if IsMem(a) || isSame(a, dst) && !isSame(b, dst) { // SSE wants memory aligned
			kept := XMM()
			move(a, kept)
			a = kept
		}
		if !isSame(b, dst) {
			move(b, dst)
		}
		sse(a, dst)
	}
}

// commutative is ordered for operands that may change places, which can save a copy.
func commutative(avx operation, sse func(a, dst Op)) operation {
	operate := ordered(avx, sse)
	return func(a, b, dst Op) {
		if !current.hasAVX && (isSame(a, dst) || IsMem(a) && !isSame(b, dst)) {
			a, b = b, a
		}
		operate(a, b, dst)
	}
}

func isSame(a, b Op) bool {
	x, isRegister := a.(reg.Register)
	y, isAlsoRegister := b.(reg.Register)
	return isRegister && isAlsoRegister && x.ID() == y.ID()
}
