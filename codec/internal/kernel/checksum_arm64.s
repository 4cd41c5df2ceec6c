//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

#define XOR_IN(r) \
	VLD1.P 32(r), [V2.B16, V3.B16] \
	VEOR   V2.B16, V0.B16, V0.B16  \
	VEOR   V3.B16, V1.B16, V1.B16

TEXT ·divideVec(SB), NOSPLIT, $0-120
	MOVD ring_base+0(FP), R0
	MOVD ring_len+8(FP), R1
	MOVD src_base+24(FP), R2
	MOVD a_base+48(FP), R3
	MOVD b_base+72(FP), R4
	MOVD c_base+96(FP), R5

unit:
	VLD1   (R0), [V0.B16, V1.B16]
	XOR_IN(R2); XOR_IN(R3); XOR_IN(R4); XOR_IN(R5)
	VST1.P [V0.B16, V1.B16], 32(R0)
	SUBS   $32, R1
	BNE    unit
	RET
