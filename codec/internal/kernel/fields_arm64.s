//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// JOIN_HALVES prepares a step of pack, for lanes whose halves have the given
// size and hold R5 used bits. Then it doubles R5.
#define JOIN_HALVES(size, lanes, shift, upper) \
	SUB  $size, R5, R6   \
	VDUP R6, shift.lanes \
	MOVD $-1, R6         \
	LSL  R5, R6          \
	VDUP R6, upper.lanes \
	LSL  $1, R5

TEXT ·packVec(SB), NOSPLIT, $0-64
	MOVD  dst_base+0(FP), R0
	MOVD  ranks_base+24(FP), R1
	MOVD  ranks_len+32(FP), R2
	MOVBU first+48(FP), R6
	MOVD  f+56(FP), R3
	VDUP  R6, V16.B16
	MOVD  fields_bits(R3), R4
	FMOVQ (fields_vectorFields+vectorFields_gather)(R3), F17
	MOVD  R4, R5
	JOIN_HALVES(8, H8, V20, V21)
	JOIN_HALVES(16, S4, V22, V23)
	JOIN_HALVES(32, D2, V24, V25)

vector:
	VLD1.P 16(R1), [V0.B16]
	VSUB   V16.B16, V0.B16, V0.B16
	VUSHL(1, 20, 0, 1)
	VBIT   V21.B16, V1.B16, V0.B16
	VUSHL(2, 22, 0, 1)
	VBIT   V23.B16, V1.B16, V0.B16
	VUSHL(3, 24, 0, 1)
	VBIT   V25.B16, V1.B16, V0.B16
	VTBL   V17.B16, [V0.B16], V0.B16
	VST1   [V0.B16], (R0)
	ADD    R4<<1, R0
	SUBS   $16, R2
	BNE    vector
	RET

TEXT ·unpackVec(SB), NOSPLIT, $0-80
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	MOVD  packed_base+24(FP), R1
	MOVD  symbols+48(FP), R5
	MOVD  f+56(FP), R3
	VLD1  (R5), [V16.B16, V17.B16, V18.B16, V19.B16]
	MOVD  fields_bits(R3), R4
	FMOVQ (fields_vectorFields+vectorFields_pairBytes)(R3), F20
	FMOVQ (fields_vectorFields+vectorFields_pairAlign)(R3), F21
	NEG   R4, R5
	VDUP  R5, V22.H8
	MOVD  $-1, R5
	LSL   R4, R5
	MVN   R5, R5
	VDUP  R5, V23.B16

vector:
	VLD1   (R1), [V0.B16]
	ADD    R4<<1, R1
	VTBL   V20.B16, [V0.B16], V0.B16
	VUSHL(1, 21, 0, 0)
	VUSHL(1, 22, 0, 1)
	VSLI   $8, V1.H8, V0.H8 // the second field of each pair takes the high byte
	VAND   V23.B16, V0.B16, V0.B16
	VTBL   V0.B16, [V16.B16, V17.B16, V18.B16, V19.B16], V0.B16
	VST1.P [V0.B16], 16(R0)
	SUBS   $16, R2
	BNE    vector
	RET
