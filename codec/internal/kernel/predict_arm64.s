//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// R0 is dst, R1 src, R2 the limit for dst, R3 the width, R4 the deltas, R5 the
// stride and R6 the shuffles. Of those, V16 is in, V17 out, V18 base, V19
// history, V20 last and V21 to V24 shifts. V25 is lowest, and V26 the top bits.

#define LOAD_SHUFFLES \
	MOVD   shuffles_bytes(R6), R5                         \
	MOVD   shuffles_lowest(R6), R7                        \
	VDUP   R7, V25.D2                                 \
	VLD1.P 64(R6), [V16.B16, V17.B16, V18.B16, V19.B16] \
	VLD1.P 16(R6), [V20.B16]                          \
	VLD1   (R6), [V21.B16, V22.B16, V23.B16, V24.B16]

#define START_RECORDS \
	MOVD dst+0(FP), R0     \
	MOVD src+8(FP), R1     \
	MOVD n+16(FP), R2      \
	MOVD width+24(FP), R3  \
	MOVD deltas+32(FP), R4 \
	ADD  R0, R2

#define LOAD(r, v) VLD1 (r), [v.B16]; VTBL V16.B16, [v.B16], v.B16; ADD R5, r

#define STORE16 VST1 [V0.B16], (R0)

// STORE12 spares the next strip.
#define STORE12 FMOVD F0, (R0); VMOV V0.S[2], R9; MOVW R9, 8(R0)

// END_TURN stores V0, and goes back to label unless dst has reached its limit.
#define END_TURN(store, label) \
	VTBL V17.B16, [V0.B16], V0.B16 \
	store                          \
	ADD  R5, R0                    \
	CMP  R2, R0                    \
	BLO  label

#define PREDICT(lanes, topBit, store) \
	START_RECORDS                        \
	MOVD   p+40(FP), R6                  \
	LOAD_SHUFFLES                        \
	MOVD   $(1<<topBit), R7              \
	VDUP   R7, V26.lanes                 \
	SUB    R3, R1, R7                    \
	SUB    R3, R7, R8                    \
turn:                                    \
	LOAD(R1, V0)                         \
	CBZ    R4, subtracted                \
	LOAD(R7, V1)                         \
	VSUB   V1.lanes, V0.lanes, V0.lanes  \
	TBZ    $1, R4, subtracted            \
	LOAD(R8, V2)                         \
	VSUB   V2.lanes, V1.lanes, V1.lanes  \
	VSUB   V1.lanes, V0.lanes, V0.lanes  \
subtracted:                              \
	VTBL   V18.B16, [V0.B16], V1.B16     \
	VSUB   V1.lanes, V0.lanes, V0.lanes  \
	VCMTST V26.lanes, V0.lanes, V1.lanes \
	VADD   V0.lanes, V0.lanes, V0.lanes  \
	VEOR   V1.B16, V0.B16, V0.B16        \
	END_TURN(store, turn)

#define ADD_SHUFFLED(shuffle, lanes) \
	VTBL shuffle.B16, [V0.B16], V1.B16 \
	VADD V1.lanes, V0.lanes, V0.lanes

#define STEPS1(lanes) ADD_SHUFFLED(V21, lanes)
#define STEPS2(lanes) STEPS1(lanes); ADD_SHUFFLED(V22, lanes)
#define STEPS3(lanes) STEPS2(lanes); ADD_SHUFFLED(V23, lanes)
#define STEPS4(lanes) STEPS3(lanes); ADD_SHUFFLED(V24, lanes)

// SUM adds up the records of a vector. The carry takes one addition a turn, so
// that turns overlap.
#define SUM(steps, lanes, carry) \
	steps(lanes)                             \
	VTBL V20.B16, [V0.B16], V1.B16           \
	VADD carry.lanes, V0.lanes, V0.lanes     \
	VADD V1.lanes, carry.lanes, carry.lanes

#define LOAD_HISTORY(v) SUB R3, R7; VLD1 (R7), [v.B16]; VTBL V19.B16, [v.B16], v.B16

// V27 carries the last record, and V28 how that had changed.
#define RESTORE(lanes, steps, store) \
	START_RECORDS                          \
	MOVD p+48(FP), R6                      \
	LOAD_SHUFFLES                          \
	MOVD stride+40(FP), R5                 \
	VEOR V29.B16, V29.B16, V29.B16         \
	MOVD R0, R7                            \
	CBZ  R4, turn                          \
	LOAD_HISTORY(V27)                      \
	TBZ  $1, R4, turn                      \
	LOAD_HISTORY(V28)                      \
	VSUB V28.lanes, V27.lanes, V28.lanes   \
turn:                                      \
	LOAD(R1, V0)                           \
	VAND  V25.B16, V0.B16, V1.B16          \
	VEOR  V1.B16, V0.B16, V0.B16           \
	VUSHR $1, V0.D2, V0.D2                 \
	VSUB  V1.lanes, V29.lanes, V1.lanes    \
	VEOR  V1.B16, V0.B16, V0.B16           \
	ADD_SHUFFLED(V18, lanes)               \
	CBZ   R4, summed                       \
	TBZ   $1, R4, once                     \
	SUM(steps, lanes, V28)                 \
once:                                      \
	SUM(steps, lanes, V27)                 \
summed:                                    \
	END_TURN(store, turn)

#define COMBINE(lanes, store) \
	MOVD  dst_base+0(FP), R0           \
	MOVD  dst_len+8(FP), R2            \
	MOVD  a_base+24(FP), R1            \
	MOVD  b_base+48(FP), R3            \
	MOVBU subtract+72(FP), R4          \
	MOVD  p+80(FP), R6                 \
	ADD   R0, R2                       \
	LOAD_SHUFFLES                      \
turn:                                  \
	LOAD(R1, V2)                       \
	LOAD(R3, V1)                       \
	VADD  V1.lanes, V2.lanes, V0.lanes \
	CBZ   R4, combined                 \
	VSUB  V1.lanes, V2.lanes, V0.lanes \
combined:                              \
	END_TURN(store, turn)

TEXT ·predict1(SB), NOSPLIT, $0-48
	PREDICT(B16, 7, STORE16)
	RET

TEXT ·predict2(SB), NOSPLIT, $0-48
	PREDICT(H8, 15, STORE16)
	RET

TEXT ·predict3(SB), NOSPLIT, $0-48
	PREDICT(S4, 31, STORE12)
	RET

TEXT ·predict4(SB), NOSPLIT, $0-48
	PREDICT(S4, 31, STORE16)
	RET

TEXT ·predict8(SB), NOSPLIT, $0-48
	PREDICT(D2, 63, STORE16)
	RET

TEXT ·restore1(SB), NOSPLIT, $0-56
	RESTORE(B16, STEPS4, STORE16)
	RET

TEXT ·restore2(SB), NOSPLIT, $0-56
	RESTORE(H8, STEPS3, STORE16)
	RET

TEXT ·restore3(SB), NOSPLIT, $0-56
	RESTORE(S4, STEPS2, STORE12)
	RET

TEXT ·restore4(SB), NOSPLIT, $0-56
	RESTORE(S4, STEPS2, STORE16)
	RET

TEXT ·restore8(SB), NOSPLIT, $0-56
	RESTORE(D2, STEPS1, STORE16)
	RET

TEXT ·combine1(SB), NOSPLIT, $0-88
	COMBINE(B16, STORE16)
	RET

TEXT ·combine2(SB), NOSPLIT, $0-88
	COMBINE(H8, STORE16)
	RET

TEXT ·combine3(SB), NOSPLIT, $0-88
	COMBINE(S4, STORE12)
	RET

TEXT ·combine4(SB), NOSPLIT, $0-88
	COMBINE(S4, STORE16)
	RET

TEXT ·combine8(SB), NOSPLIT, $0-88
	COMBINE(D2, STORE16)
	RET
