//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

TEXT ·differVec(SB), NOSPLIT, $0-72
	MOVD bitmap_base+0(FP), R0
	MOVD a_base+24(FP), R1
	MOVD a_len+32(FP), R2
	MOVD b_base+48(FP), R3
	POWERS

chunk:
	VLD1.P 64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R3), [V4.B16, V5.B16, V6.B16, V7.B16]
	VCMEQ  V4.B16, V0.B16, V0.B16
	VCMEQ  V5.B16, V1.B16, V1.B16
	VCMEQ  V6.B16, V2.B16, V2.B16
	VCMEQ  V7.B16, V3.B16, V3.B16
	TO_BITS(R6)
	MVN    R6, R6
	MOVD.P R6, 8(R0)
	SUBS   $64, R2
	BNE    chunk
	RET

// The registers of rearrange:
//   R0 dst, R1 src, R2 bitmap, R3 its bytes left, R4 moves, R5 group, R6 the mask for a group's bits,
//   R7 the next bits, V30 fills.

// MOVE relies on a move having 64 bytes, and on srcStep following start.
#define MOVE \
	AND    R6, R7, R8                \
	LSR    R5, R7, R7                \
	ADD    R8<<6, R4, R8             \
	FMOVQ  move_shuffle(R8), F1      \
	LDP    move_start(R8), (R9, R10) \
	MOVD   move_dstStep(R8), R11     \
	ADD    R1, R9                    \
	FMOVQ  (R9), F2                  \
	VMOV   V30.B16, V0.B16           \
	VTBX   V1.B16, [V2.B16], V0.B16  \
	VST1.P [V0.B16], (R0)(R11)       \
	ADD    R10, R1

TEXT ·rearrangeVec(SB), NOSPLIT, $0-136
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R1
	MOVD bitmap_base+48(FP), R2
	MOVD bitmap_len+56(FP), R3
	MOVD moves_base+72(FP), R4
	MOVD moves_len+80(FP), R6
	MOVD group+96(FP), R5
	MOVD fillLow+104(FP), R8
	MOVD fillHigh+112(FP), R9
	VMOV R8, V30.D[0]
	VMOV R9, V30.D[1]
	SUB  $1, R6

turn:
	MOVD (R2), R7
	ADD  R5, R2
	MOVE; MOVE; MOVE; MOVE
	MOVE; MOVE; MOVE; MOVE
	SUBS R5, R3
	BNE  turn

	MOVD dst_base+0(FP), R8
	MOVD src_base+24(FP), R9
	SUB  R8, R0
	SUB  R9, R1
	MOVD R0, written+120(FP)
	MOVD R1, read+128(FP)
	RET
