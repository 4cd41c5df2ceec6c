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
#define PLANES3 PLANES2; PLANE(2, R6)
#define PLANES4 PLANES3; PLANE(3, R7)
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

TEXT ·split3(SB), NOSPLIT, $0-56
	START_SPLIT
	PLANES3

records:
	VLD3.P 48(R0), [V0.B16, V1.B16, V2.B16]
	PUT(V0, R4); PUT(V1, R5); PUT(V2, R6)
	SUBS   $48, R1
	BNE    records
	RET

TEXT ·join3(SB), NOSPLIT, $0-56
	START_JOIN
	PLANES3

records:
	GET(V0, R4); GET(V1, R5); GET(V2, R6)
	VST3.P [V0.B16, V1.B16, V2.B16], 48(R0)
	SUBS   $48, R1
	BNE    records
	RET

// In a strip, R12 is the width. Three rounds of zips turn eight planes into sixteen
// records, two in each vector, and three rounds of unzips turn them back.

#define ZIP(a, b, low, high) VZIP1 b.B16, a.B16, low.B16; VZIP2 b.B16, a.B16, high.B16
#define UNZIP(a, b, even, odd) VUZP1 b.B16, a.B16, even.B16; VUZP2 b.B16, a.B16, odd.B16

#define ZIP_UP ZIP(V0, V4, V16, V17); ZIP(V1, V5, V18, V19); ZIP(V2, V6, V20, V21); ZIP(V3, V7, V22, V23)
#define ZIP_DOWN ZIP(V16, V20, V0, V1); ZIP(V17, V21, V2, V3); ZIP(V18, V22, V4, V5); ZIP(V19, V23, V6, V7)
#define UNZIP_UP UNZIP(V0, V1, V16, V20); UNZIP(V2, V3, V17, V21); UNZIP(V4, V5, V18, V22); UNZIP(V6, V7, V19, V23)
#define UNZIP_DOWN UNZIP(V16, V17, V0, V4); UNZIP(V18, V19, V1, V5); UNZIP(V20, V21, V2, V6); UNZIP(V22, V23, V3, V7)

#define GET_PAIR(v) VLD1.P (R0)(R12), v.D[0]; VLD1.P (R0)(R12), v.D[1]
#define PUT_PAIR(v) VST1.P v.D[0], (R0)(R12); VST1.P v.D[1], (R0)(R12)

TEXT ·splitStrip(SB), NOSPLIT, $0-64
	START_SPLIT
	PLANES8
	MOVD width+56(FP), R12
	ADD  R0, R1

records:
	GET_PAIR(V0); GET_PAIR(V1); GET_PAIR(V2); GET_PAIR(V3)
	GET_PAIR(V4); GET_PAIR(V5); GET_PAIR(V6); GET_PAIR(V7)
	UNZIP_UP; UNZIP_DOWN; UNZIP_UP
	PUT(V23, R11); PUT(V22, R10); PUT(V21, R9); PUT(V20, R8)
	PUT(V19, R7); PUT(V18, R6); PUT(V17, R5); PUT(V16, R4)
	CMP R1, R0
	BLO records
	RET

TEXT ·joinStrip(SB), NOSPLIT, $0-64
	START_JOIN
	PLANES8
	MOVD width+56(FP), R12
	ADD  R0, R1

records:
	GET(V0, R4); GET(V1, R5); GET(V2, R6); GET(V3, R7)
	GET(V4, R8); GET(V5, R9); GET(V6, R10); GET(V7, R11)
	ZIP_UP; ZIP_DOWN; ZIP_UP
	PUT_PAIR(V16); PUT_PAIR(V17); PUT_PAIR(V18); PUT_PAIR(V19)
	PUT_PAIR(V20); PUT_PAIR(V21); PUT_PAIR(V22); PUT_PAIR(V23)
	CMP R1, R0
	BLO records
	RET

// Between planes, a rotation moves a bit from each to the next. These leave the
// rotated byte x in to, with the bit that comes from its neighbour.
#define ROTATE_LEFT(x, lower, to) VUSHR $7, lower.B16, to.B16; VSLI $1, x.B16, to.B16
#define ROTATE_RIGHT(x, higher, to) VSHL $7, higher.B16, to.B16; VSRI $1, x.B16, to.B16

TEXT ·splitFloats2(SB), NOSPLIT, $0-56
	START_SPLIT
	PLANES2

records:
	VLD2.P 32(R0), [V0.B16, V1.B16]
	ROTATE_LEFT(V0, V1, V4); ROTATE_LEFT(V1, V0, V5)
	PUT(V4, R4); PUT(V5, R5)
	SUBS   $32, R1
	BNE    records
	RET

TEXT ·splitFloats4(SB), NOSPLIT, $0-56
	START_SPLIT
	PLANES4

records:
	VLD4.P 64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	ROTATE_LEFT(V0, V3, V4); ROTATE_LEFT(V1, V0, V5); ROTATE_LEFT(V2, V1, V6); ROTATE_LEFT(V3, V2, V7)
	PUT(V4, R4); PUT(V5, R5); PUT(V6, R6); PUT(V7, R7)
	SUBS   $64, R1
	BNE    records
	RET

TEXT ·joinFloats2(SB), NOSPLIT, $0-56
	START_JOIN
	PLANES2

records:
	GET(V0, R4); GET(V1, R5)
	ROTATE_RIGHT(V0, V1, V4); ROTATE_RIGHT(V1, V0, V5)
	VST2.P [V4.B16, V5.B16], 32(R0)
	SUBS   $32, R1
	BNE    records
	RET

TEXT ·joinFloats4(SB), NOSPLIT, $0-56
	START_JOIN
	PLANES4

records:
	GET(V0, R4); GET(V1, R5); GET(V2, R6); GET(V3, R7)
	ROTATE_RIGHT(V0, V1, V4); ROTATE_RIGHT(V1, V2, V5); ROTATE_RIGHT(V2, V3, V6); ROTATE_RIGHT(V3, V0, V7)
	VST4.P [V4.B16, V5.B16, V6.B16, V7.B16], 64(R0)
	SUBS   $64, R1
	BNE    records
	RET
