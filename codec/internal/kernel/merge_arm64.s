//go:build !purego

#include "textflag.h"

// The registers of the two merges:
//   R0 dst, R1 bitmap, R2 bytes left, R3 right, R4 left, R5 and R10 shuffles,
//   R6 a chunk's bits, R7 the number set in each 16 of them.

#define START_MERGE \
	MOVD dst_base+0(FP), R0      \
	MOVD dst_len+8(FP), R2       \
	MOVD bitmap_base+24(FP), R1  \
	MOVD $·mergeShuffles(SB), R5 \
	ADD  $(256*16), R5, R10

#define LOAD_BITS \
	FMOVD  (R1), F0     \
	MOVD.P 8(R1), R6    \
	VCNT   V0.B8, V0.B8 \
	VMOV   V0.D[0], R7  \
	ADD    R7>>8, R7

// TAKE_RIGHT loads the shuffle for 16 outputs into V1, and the right side's
// bytes into V2. It leaves the number of those that are used in R9.
#define TAKE_RIGHT(i) \
	UBFX $(16*i), R6, $8, R8    \
	UBFX $(16*i+8), R6, $8, R9  \
	ADD  R8<<4, R5, R8          \
	ADD  R9<<4, R10, R9         \
	VLD1 (R8), [V1.B16]         \
	VLD1 (R9), [V2.B16]         \
	VADD V2.B16, V1.B16, V1.B16 \
	UBFX $(16*i), R7, $8, R9    \
	VLD1 (R3), [V2.B16]         \
	ADD  R9, R3

#define MERGE(i) \
	TAKE_RIGHT(i)                   \
	VLD1.P 16(R4), [V3.B16]         \
	SUB    R9, R4                   \
	VTBL   V1.B16, [V2.B16], V4.B16 \
	VEOR   V30.B16, V1.B16, V1.B16  \
	VTBX   V1.B16, [V3.B16], V4.B16 \
	VST1.P [V4.B16], 16(R0)

#define MERGE_SYMBOL(i) \
	TAKE_RIGHT(i)                   \
	VMOV   V30.B16, V4.B16          \
	VTBX   V1.B16, [V2.B16], V4.B16 \
	VST1.P [V4.B16], 16(R0)

TEXT ·mergeVec(SB), NOSPLIT, $0-112
	START_MERGE
	MOVD  left_base+48(FP), R4
	MOVD  right_base+72(FP), R3
	VMOVI $255, V30.B16

chunk:
	LOAD_BITS
	MERGE(0); MERGE(1); MERGE(2); MERGE(3)
	SUBS $64, R2
	BNE  chunk
	RET

TEXT ·mergeSymbolVec(SB), NOSPLIT, $0-96
	START_MERGE
	MOVD  right_base+48(FP), R3
	MOVBU symbol+72(FP), R6
	VDUP  R6, V30.B16

chunk:
	LOAD_BITS
	MERGE_SYMBOL(0); MERGE_SYMBOL(1); MERGE_SYMBOL(2); MERGE_SYMBOL(3)
	SUBS $64, R2
	BNE  chunk
	RET
