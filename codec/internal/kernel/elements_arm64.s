//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// V16 is the shuffle between memory's byte order and the processor's.
#define LOAD(r, v) VLD1.P 16(r), [v.B16]; VTBL V16.B16, [v.B16], v.B16
#define STORE(v, r) VTBL V16.B16, [v.B16], v.B16; VST1.P [v.B16], 16(r)

#define DELTA(lanes, topBit) \
	MOVD   dst_base+0(FP), R0            \
	MOVD   src_base+24(FP), R1           \
	MOVD   src_len+32(FP), R2            \
	MOVD   order+48(FP), R3              \
	MOVD   lag+56(FP), R4                \
	SUB    R4, R2                        \
	ADD    R1, R4                        \
	VLD1   (R3), [V16.B16]               \
	MOVD   $(1<<topBit), R3              \
	VDUP   R3, V17.lanes                 \
vector:                                  \
	LOAD(R4, V0)                         \
	LOAD(R1, V1)                         \
	VSUB   V1.lanes, V0.lanes, V0.lanes  \
	VCMTST V17.lanes, V0.lanes, V1.lanes \
	VADD   V0.lanes, V0.lanes, V0.lanes  \
	VEOR   V1.B16, V0.B16, V0.B16        \
	STORE(V0, R0)                        \
	SUBS   $16, R2                       \
	BNE    vector

#define ADD_SHUFFLED(shuffle, lanes, sum) \
	VTBL shuffle.B16, [V0.B16], V1.B16 \
	VADD V1.lanes, sum.lanes, sum.lanes

// UNDELTA undoes the zigzag and sums up the records of a vector. V18 carries
// the last record, and takes one addition a turn, so that turns overlap.
#define UNDELTA(lanes) \
	MOVD   buf_base+0(FP), R0                         \
	MOVD   buf_len+8(FP), R2                          \
	MOVD   order+24(FP), R3                           \
	MOVD   sums+32(FP), R4                            \
	MOVD   before+40(FP), R5                          \
	MOVD   R0, R1                                     \
	VLD1   (R3), [V16.B16]                            \
	VLD1   (R4), [V20.B16, V21.B16, V22.B16, V23.B16] \
	MOVD   $1, R3                                     \
	VDUP   R3, V17.lanes                              \
	VDUP   R5, V18.D2                                 \
	VTBL   V16.B16, [V18.B16], V18.B16                \
	VTBL   V23.B16, [V18.B16], V18.B16                \
vector:                                               \
	LOAD(R1, V0)                                      \
	VCMTST V17.lanes, V0.lanes, V1.lanes              \
	VUSHR  $1, V0.lanes, V0.lanes                     \
	VEOR   V1.B16, V0.B16, V0.B16                     \
	ADD_SHUFFLED(V20, lanes, V0)                      \
	ADD_SHUFFLED(V21, lanes, V0)                      \
	ADD_SHUFFLED(V22, lanes, V0)                      \
	VADD   V18.lanes, V0.lanes, V2.lanes              \
	ADD_SHUFFLED(V23, lanes, V18)                     \
	STORE(V2, R0)                                     \
	SUBS   $16, R2                                    \
	BNE    vector

// rotateLanes serves every element size: it shifts 64-bit lanes both ways, and
// a mask picks the bits that wrapped around.
TEXT ·rotateLanes(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R1
	MOVD src_len+32(FP), R2
	MOVD order+48(FP), R3
	MOVD wrapped+56(FP), R4
	MOVD left+64(FP), R5
	MOVD right+72(FP), R6
	NEG  R6, R6
	VLD1 (R3), [V16.B16]
	VDUP R4, V17.D2
	VDUP R5, V18.D2
	VDUP R6, V19.D2

vector:
	LOAD(R1, V0)
	VUSHL(3, 19, 0, 1)
	VUSHL(3, 18, 0, 0)
	VBIT V17.B16, V1.B16, V0.B16
	STORE(V0, R0)
	SUBS $16, R2
	BNE  vector
	RET

TEXT ·delta1(SB), NOSPLIT, $0-64
	DELTA(B16, 7)
	RET

TEXT ·delta2(SB), NOSPLIT, $0-64
	DELTA(H8, 15)
	RET

TEXT ·delta4(SB), NOSPLIT, $0-64
	DELTA(S4, 31)
	RET

TEXT ·delta8(SB), NOSPLIT, $0-64
	DELTA(D2, 63)
	RET

TEXT ·undelta1(SB), NOSPLIT, $0-48
	UNDELTA(B16)
	RET

TEXT ·undelta2(SB), NOSPLIT, $0-48
	UNDELTA(H8)
	RET

TEXT ·undelta4(SB), NOSPLIT, $0-48
	UNDELTA(S4)
	RET

TEXT ·undelta8(SB), NOSPLIT, $0-48
	UNDELTA(D2)
	RET
