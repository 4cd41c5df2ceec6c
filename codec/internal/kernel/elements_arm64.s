//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// V16 is the shuffle between memory's byte order and the processor's.
#define LOAD(r, v) VLD1.P 16(r), [v.B16]; VTBL V16.B16, [v.B16], v.B16
#define STORE(v, r) VTBL V16.B16, [v.B16], v.B16; VST1.P [v.B16], 16(r)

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
