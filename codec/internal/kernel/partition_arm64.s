//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// The registers of partition and sift:
//   R0 bitmap, R1 ranks, R2 bytes left, R3 right, R4 left, R5 shuffles,
//   R6 a chunk's bits, R7 the number set in each of its bytes, V30 threshold.

#define START_PARTITION \
	MOVD  bitmap_base+0(FP), R0       \
	MOVD  ranks_base+24(FP), R1       \
	MOVD  ranks_len+32(FP), R2        \
	MOVD  right_base+48(FP), R3       \
	MOVBU threshold+72(FP), R6        \
	MOVD  R1, R4                      \
	MOVD  $·partitionShuffles(SB), R5 \
	VDUP  R6, V30.B16                 \
	POWERS

#define COMPARE_CHUNK \
	VLD1   (R1), [V0.B16, V1.B16, V2.B16, V3.B16] \
	VCMHS(30, 0, 0)                               \
	VCMHS(30, 1, 1)                               \
	VCMHS(30, 2, 2)                               \
	VCMHS(30, 3, 3)                               \
	TO_BITS(R6)                                   \
	MOVD.P R6, 8(R0)                              \
	VCNT   V0.B8, V0.B8                           \
	VMOV   V0.D[0], R7

// SIFT moves on those of eight ranks that go right. It leaves the others in
// the low half of V4, and the number moved in R9.
#define SIFT(i) \
	UBFX    $(8*i), R6, $8, R8       \
	UBFX    $(8*i), R7, $8, R9       \
	ADD     R8<<4, R5, R8            \
	VLD1    (R8), [V5.B16]           \
	FMOVD.P 8(R1), F4                \
	VTBL    V5.B16, [V4.B16], V4.B16 \
	VST1    V4.D[1], (R3)            \
	ADD     R9, R3

#define PARTITION(i) \
	SIFT(i)           \
	FMOVD.P F4, 8(R4) \
	SUB     R9, R4

// EACH_CHUNK takes every eight ranks through step, and leaves in R3 how many went right.
#define EACH_CHUNK(step) \
chunk:                                 \
	COMPARE_CHUNK                      \
	step(0); step(1); step(2); step(3) \
	step(4); step(5); step(6); step(7) \
	SUBS $64, R2                       \
	BNE  chunk                         \
	MOVD right_base+48(FP), R0         \
	SUB  R0, R3

TEXT ·partitionVec(SB), NOSPLIT, $0-88
	START_PARTITION
	EACH_CHUNK(PARTITION)
	MOVD R3, ret+80(FP)
	RET

TEXT ·siftVec(SB), NOSPLIT, $0-88
	START_PARTITION
	EACH_CHUNK(SIFT)
	MOVD R3, ret+80(FP)
	RET
