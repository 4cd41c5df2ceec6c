//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// R0 the state, R1 the start of dst, R2 the limit for a match's end, R3 the place
// in dst, R4 in the literals, R5 tokens, R6 lengths, R7 offsets, R8 the match, R9
// their count, R10 the offset's index, R11 and R12 the recent offsets, R21 the tops, R22 their index.
// Of one match: R13 its token, R14 literals, R15 length, R19 source, R20 end.

TEXT ·expandVec(SB), NOSPLIT, $0-33
	MOVD dst_base+0(FP), R1
	MOVD dst_len+8(FP), R2
	MOVD x+24(FP), R0
	ADD  R1, R2
	SUB  $const_expandSlack, R2
	MOVD Expansion_Written(R0), R3
	ADD  R1, R3
	MOVD Expansion_Literals(R0), R4
	MOVD Expansion_Literal(R0), R13
	ADD  R13, R4
	MOVD Expansion_Tokens(R0), R5
	MOVD Expansion_Lengths(R0), R6
	MOVD Expansion_Offsets(R0), R7
	MOVD Expansion_Match(R0), R8
	MOVD (Expansion_Tokens+8)(R0), R9
	MOVD Expansion_Offset(R0), R10
	MOVD Expansion_Tops(R0), R21
	MOVD Expansion_Top(R0), R22
	LDP  Expansion_Recent(R0), (R11, R12)

match:
	MOVBU (R5)(R8), R13
	MOVBU (R6)(R8), R15
	LSR   $const_modeBits, R13, R14
	CMP   $const_longMatch, R15
	BEQ   stop
	CMP   $const_manyLiterals, R14
	BEQ   stop
	ADD   $const_minLength, R15
	ADD   R14, R3, R20
	ADD   R15, R20
	CMP   R2, R20
	BHI   stop
	VLD1  (R4), [V0.B16, V1.B16]
	VST1  [V0.B16, V1.B16], (R3)
	CMP   $32, R14
	BLS   offset
	VLD1  (R4), [V0.B16, V1.B16, V2.B16, V3.B16]
	VST1  [V0.B16, V1.B16, V2.B16, V3.B16], (R3)

offset:
	ADD   R14, R4
	ADD   R14, R3
	AND   $3, R13
	MOVHU (R7)(R10<<1), R14
	MOVBU (R21)(R22), R19
	ORR   R19<<16, R14, R19
	CMP   $const_farMode, R13
	CSEL  EQ, R19, R14, R14
	CINC  EQ, R22, R22
	MOVD  R11, R19
	CMP   $const_lastMode, R13
	CSEL  NE, R12, R11, R11
	CSEL  NE, R19, R12, R12
	CSEL  LO, R14, R11, R11
	CINC  LO, R10, R10
	SUB   R1, R3, R14
	CMP   R14, R11
	BHI   fail
	SUB   R11, R3, R19
	CMP   $32, R11
	BLO   overlap

wide:
	VLD1.P 32(R19), [V0.B16, V1.B16]
	VST1.P [V0.B16, V1.B16], 32(R3)
	CMP    R20, R3
	BLO    wide

next:
	MOVD R20, R3
	ADD  $1, R8
	CMP  R9, R8
	BNE  match

stop:
	MOVD R8, Expansion_Match(R0)
	MOVD R10, Expansion_Offset(R0)
	MOVD R22, Expansion_Top(R0)
	MOVD Expansion_Literals(R0), R13
	SUB  R13, R4
	MOVD R4, Expansion_Literal(R0)
	SUB  R1, R3
	MOVD R3, Expansion_Written(R0)
	STP  (R11, R12), Expansion_Recent(R0)
	MOVD $1, R13
	MOVB R13, ret+32(FP)
	RET

overlap:
	CMP $16, R11
	BLO pattern

narrow:
	VLD1.P 16(R19), [V0.B16]
	VST1.P [V0.B16], 16(R3)
	CMP    R20, R3
	BLO    narrow
	B      next

	// A shuffle spreads a short period over two vectors, which are stored a whole
	// number of periods apart.
pattern:
	CBZ    R11, fail
	MOVD   $·periodShuffles(SB), R13
	ADD    R11<<5, R13
	ADD    R11, R13
	VLD1.P 32(R13), [V2.B16, V3.B16]
	MOVBU  (R13), R14
	VLD1   (R19), [V4.B16]
	VTBL   V2.B16, [V4.B16], V0.B16
	VTBL   V3.B16, [V4.B16], V1.B16

periods:
	VST1 [V0.B16, V1.B16], (R3)
	ADD  R14, R3
	CMP  R20, R3
	BLO  periods
	B    next

fail:
	MOVB ZR, ret+32(FP)
	RET
