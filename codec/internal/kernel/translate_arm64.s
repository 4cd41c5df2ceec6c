//go:build !purego

#include "textflag.h"

// LOOK_UP adds what the next 64 entries of the table give to V4 and V5.
#define LOOK_UP(a, b, c, d) \
	VSUB V6.B16, V0.B16, V0.B16                       \
	VSUB V6.B16, V1.B16, V1.B16                       \
	VTBX V0.B16, [a.B16, b.B16, c.B16, d.B16], V4.B16 \
	VTBX V1.B16, [a.B16, b.B16, c.B16, d.B16], V5.B16

TEXT ·translateVec(SB), NOSPLIT, $0-57
	MOVD   dst_base+0(FP), R0
	MOVD   src_base+24(FP), R1
	MOVD   src_len+32(FP), R2
	MOVD   table+48(FP), R3
	MOVBU  top+56(FP), R4
	VLD1.P 64(R3), [V16.B16, V17.B16, V18.B16, V19.B16]
	VLD1.P 64(R3), [V20.B16, V21.B16, V22.B16, V23.B16]
	VLD1.P 64(R3), [V24.B16, V25.B16, V26.B16, V27.B16]
	VLD1   (R3), [V28.B16, V29.B16, V30.B16, V31.B16]
	VMOVI  $64, V6.B16

half:
	VLD1.P 32(R1), [V0.B16, V1.B16]
	VTBL   V0.B16, [V16.B16, V17.B16, V18.B16, V19.B16], V4.B16
	VTBL   V1.B16, [V16.B16, V17.B16, V18.B16, V19.B16], V5.B16
	LOOK_UP(V20, V21, V22, V23)
	TBZ    $7, R4, store
	LOOK_UP(V24, V25, V26, V27)
	LOOK_UP(V28, V29, V30, V31)

store:
	VST1.P [V4.B16, V5.B16], 32(R0)
	SUBS   $32, R2
	BNE    half
	RET
