//go:build !purego

#include "textflag.h"

// R0 is the records, R1 their bytes left, R2 the slice of planes, R3 the
// position in them, and R4 onwards the planes.

#define START_SPLIT \
	MOVD planes_base+0(FP), R2 \
	MOVD at+24(FP), R3         \
	MOVD src_base+32(FP), R0   \
	MOVD src_len+40(FP), R1

#define START_JOIN \
	MOVD dst_base+0(FP), R0     \
	MOVD dst_len+8(FP), R1      \
	MOVD planes_base+24(FP), R2 \
	MOVD at+48(FP), R3

#define PLANE(j, r) MOVD (24*j)(R2), r; ADD R3, r
#define PLANES2 PLANE(0, R4); PLANE(1, R5)
#define PLANES4 PLANES2; PLANE(2, R6); PLANE(3, R7)
#define PLANES8 PLANES4; PLANE(4, R8); PLANE(5, R9); PLANE(6, R10); PLANE(7, R11)

#define PUT(v, r) VST1.P [v.B16], 16(r)
#define GET(v, r) VLD1.P 16(r), [v.B16]

TEXT ·split2(SB), NOSPLIT, $0-56
	START_SPLIT
	PLANES2

records:
	VLD2.P 32(R0), [V0.B16, V1.B16]
	PUT(V0, R4); PUT(V1, R5)
	SUBS   $32, R1
	BNE    records
	RET

TEXT ·split4(SB), NOSPLIT, $0-56
	START_SPLIT
	PLANES4

records:
	VLD4.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	PUT(V0, R4); PUT(V1, R5); PUT(V2, R6); PUT(V3, R7)
	SUBS   $64, R1
	BNE    records
	RET

// A four-way load leaves planes j and j+4 alternating in x and y.
#define PUT_APART(x, y, low, high) \
	VUZP1 y.B16, x.B16, V16.B16 \
	VUZP2 y.B16, x.B16, V17.B16 \
	PUT(V16, low); PUT(V17, high)

TEXT ·split8(SB), NOSPLIT, $0-56
	START_SPLIT
	PLANES8

records:
	VLD4.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD4.P 64(R0), [V4.B16, V5.B16, V6.B16, V7.B16]
	PUT_APART(V0, V4, R4, R8)
	PUT_APART(V1, V5, R5, R9)
	PUT_APART(V2, V6, R6, R10)
	PUT_APART(V3, V7, R7, R11)
	SUBS   $128, R1
	BNE    records
	RET

TEXT ·join2(SB), NOSPLIT, $0-56
	START_JOIN
	PLANES2

records:
	GET(V0, R4); GET(V1, R5)
	VST2.P [V0.B16, V1.B16], 32(R0)
	SUBS   $32, R1
	BNE    records
	RET

TEXT ·join4(SB), NOSPLIT, $0-56
	START_JOIN
	PLANES4

records:
	GET(V0, R4); GET(V1, R5); GET(V2, R6); GET(V3, R7)
	VST4.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0)
	SUBS   $64, R1
	BNE    records
	RET

// GET_ALTERNATING undoes PUT_APART.
#define GET_ALTERNATING(x, y, low, high) \
	GET(V16, low); GET(V17, high) \
	VZIP1 V17.B16, V16.B16, x.B16 \
	VZIP2 V17.B16, V16.B16, y.B16

TEXT ·join8(SB), NOSPLIT, $0-56
	START_JOIN
	PLANES8

records:
	GET_ALTERNATING(V0, V4, R4, R8)
	GET_ALTERNATING(V1, V5, R5, R9)
	GET_ALTERNATING(V2, V6, R6, R10)
	GET_ALTERNATING(V3, V7, R7, R11)
	VST4.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0)
	VST4.P [V4.B16, V5.B16, V6.B16, V7.B16], 64(R0)
	SUBS   $128, R1
	BNE    records
	RET
