//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// PRESENT sets the bytes of x that are in the set in V16 and V17.
#define PRESENT(x) \
	VUSHR  $4, x.B16, V4.B16                \
	VUSHR  $7, x.B16, V5.B16                \
	VSLI   $4, V5.B16, x.B16                \
	VTBL   V4.B16, [V31.B16], V4.B16        \
	VTBL   x.B16, [V16.B16, V17.B16], x.B16 \
	VCMTST V4.B16, x.B16, x.B16

// NEXT_CHUNK ends a search loop. R2 is the length, R3 the chunk's index and R6
// its hits. R3 moves to the first hit, or with none to the next chunk.
#define NEXT_CHUNK \
	RBIT R6, R7    \
	CLZ  R7, R7    \
	ADD  R7, R3    \
	CBNZ R6, found \
	CMP  R2, R3    \
	BNE  chunk     \
found:

TEXT ·findAbsentVec(SB), NOSPLIT, $0-40
	MOVD src_base+0(FP), R0
	MOVD src_len+8(FP), R2
	MOVD set+24(FP), R1
	MOVD $0, R3
	VLD1 (R1), [V16.B16, V17.B16]
	POWERS

chunk:
	VLD1.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	PRESENT(V0); PRESENT(V1); PRESENT(V2); PRESENT(V3)
	TO_BITS(R6)
	MVN    R6, R6
	NEXT_CHUNK
	MOVD   R3, ret+32(FP)
	RET

#define BOTH_EQUAL(x, y) \
	VCMEQ V16.B16, x.B16, x.B16 \
	VCMEQ V17.B16, y.B16, y.B16 \
	VAND  y.B16, x.B16, x.B16

TEXT ·findPairVec(SB), NOSPLIT, $0-64
	MOVD  first_base+0(FP), R0
	MOVD  first_len+8(FP), R2
	MOVD  second_base+24(FP), R1
	MOVBU a+48(FP), R4
	MOVBU b+49(FP), R5
	MOVD  $0, R3
	VDUP  R4, V16.B16
	VDUP  R5, V17.B16
	POWERS

chunk:
	VLD1.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R1), [V4.B16, V5.B16, V6.B16, V7.B16]
	BOTH_EQUAL(V0, V4); BOTH_EQUAL(V1, V5); BOTH_EQUAL(V2, V6); BOTH_EQUAL(V3, V7)
	TO_BITS(R6)
	NEXT_CHUNK
	MOVD   R3, ret+56(FP)
	RET

// TALLY adds one to each byte of V16 where x and y agree.
#define TALLY(x, y) \
	VCMEQ y.B16, x.B16, x.B16 \
	VSUB  x.B16, V16.B16, V16.B16

TEXT ·countEqualVec(SB), NOSPLIT, $0-72
	MOVD counts_base+0(FP), R5
	MOVD counts_len+8(FP), R6
	MOVD b_base+48(FP), R7

offset:
	MOVD  a_base+24(FP), R0
	MOVD  a_len+32(FP), R2
	MOVD  R7, R1
	VMOVI $0, V16.B16

chunk:
	VLD1.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R1), [V4.B16, V5.B16, V6.B16, V7.B16]
	TALLY(V0, V4); TALLY(V1, V5); TALLY(V2, V6); TALLY(V3, V7)
	SUBS   $64, R2
	BNE    chunk

	VUADDLV V16.B16, V16
	VMOV    V16.H[0], R4
	MOVH.P  R4, 2(R5)
	ADD     $1, R7
	SUBS    $1, R6
	BNE     offset
	RET
