//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

#define SPLAT(value, v) MOVW $value, R1; VDUP R1, v.S4
#define RETURN_SUM(v) VADDV v.S4, v; VMOV v.S[0], R1

TEXT ·tallyVec(SB), NOSPLIT, $0-24
	MOVD c+0(FP), R0
	ADD  $1024, R0, R2
	SPLAT(0, V16); SPLAT(1, V17); SPLAT(0xFFFF, V18); SPLAT(const_curve, V19); SPLAT((127<<16), V20)
	SPLAT(0, V24); SPLAT(0, V25); SPLAT(0, V26); SPLAT(0, V27)

vector:
	VLD1.P 16(R0), [V0.S4]
	VADD   V0.S4, V24.S4, V24.S4
	VCMEQ  V16.S4, V0.S4, V2.S4
	VSUB   V2.S4, V25.S4, V25.S4
	VCMEQ  V17.S4, V0.S4, V2.S4
	VSUB   V2.S4, V26.S4, V26.S4
	VUCVTF(0, 1)
	VUSHR  $7, V1.S4, V1.S4
	VAND   V18.B16, V1.B16, V2.B16
	VEOR   V18.B16, V2.B16, V3.B16
	VMUL(3, 2, 2)
	VUSHR  $16, V2.S4, V2.S4
	VMUL(19, 2, 2)
	VUSHR  $16, V2.S4, V2.S4
	VSUB   V20.S4, V1.S4, V1.S4
	VADD   V2.S4, V1.S4, V1.S4
	VUSHR  $(16-const_LogBits), V1.S4, V1.S4
	VMUL(0, 1, 1)
	VADD   V1.S4, V27.S4, V27.S4
	CMP    R2, R0
	BNE    vector

	RETURN_SUM(V24)
	MOVW R1, total+8(FP)
	RETURN_SUM(V25)
	MOVW R1, zeros+12(FP)
	RETURN_SUM(V26)
	MOVW R1, ones+16(FP)
	RETURN_SUM(V27)
	MOVW R1, logs+20(FP)
	RET

TEXT ·sumVec(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	ADD  $1024, R0, R3

vectors:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	VLD1.P 32(R2), [V2.S4, V3.S4]
	VADD   V2.S4, V0.S4, V0.S4
	VADD   V3.S4, V1.S4, V1.S4
	VST1.P [V0.S4, V1.S4], 32(R0)
	CMP    R3, R0
	BNE    vectors
	RET
