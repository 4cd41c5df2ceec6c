//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// The Go assembler lacks these instructions. They take register numbers, and set d to n combined with m.
#define THREE(code, m, n, d) WORD $((code) | (m)<<16 | (n)<<5 | (d))
#define TWO(code, n, d) WORD $((code) | (n)<<5 | (d))

// These work on two doubles. A minimum or maximum passes over a NaN, and no comparison with one holds.
#define FADD2(m, n, d) THREE(0x4E60D400, m, n, d)
#define FSUB2(m, n, d) THREE(0x4EE0D400, m, n, d)
#define FMUL2(m, n, d) THREE(0x6E60DC00, m, n, d)
#define FDIV2(m, n, d) THREE(0x6E60FC00, m, n, d)
#define FMINNM2(m, n, d) THREE(0x4EE0C400, m, n, d)
#define FMAXNM2(m, n, d) THREE(0x4E60C400, m, n, d)
#define FCMGE2(m, n, d) THREE(0x6E60E400, m, n, d)

// These work on lanes of four bytes: n > m, d + n*m, and d + n*m in eight bytes for the low or the high two.
#define CMHI4(m, n, d) THREE(0x6EA03400, m, n, d)
#define MLA4(m, n, d) THREE(0x4EA09400, m, n, d)
#define UMLAL_LOW(m, n, d) THREE(0x2EA08000, m, n, d)
#define UMLAL_HIGH(m, n, d) THREE(0x6EA08000, m, n, d)

// ORN16 is n | ^m.
#define ORN16(m, n, d) THREE(0x4EE01C00, m, n, d)

// These convert between four floats in n and four doubles in two registers.
#define TO_DOUBLES(n, low, high) TWO(0x0E617800, n, low); TWO(0x4E617800, n, high)
#define TO_FLOATS(low, high, d) TWO(0x0E616800, low, d); TWO(0x4E616800, high, d)

// The narrow lanes of these have 1<<log bytes. SATURATE is unsigned, and EXTEND is signed.
#define SATURATE(log, n, d) TWO(0x2E214800 | (log)<<22, n, d)
#define SATURATE_HIGH(log, n, d) TWO(0x6E214800 | (log)<<22, n, d)
#define EXTEND(log, n, d) TWO(0x0F00A400 | 1<<(19+(log)), n, d)
#define EXTEND_HIGH(log, n, d) TWO(0x4F00A400 | 1<<(19+(log)), n, d)

// NEGATIVE sets the lanes of 1<<log bytes that are below zero.
#define NEGATIVE(log, n, d) TWO(0x4E20A800 | (log)<<22, n, d)

// Each loop takes four values in a turn. The registers that they share:
//   R4 the Scaler, V16 step, V17 divisor, V18 zero, V19 bias, V20 order.
#define LOAD_SCALE \
	FMOVQ Scaler_step(R4), F16    \
	FMOVQ Scaler_divisor(R4), F17 \
	FMOVQ Scaler_zero(R4), F18    \
	FMOVQ Scaler_bias(R4), F19    \
	FMOVQ Scaler_order(R4), F20

// VALUE is FloatScale.Value.
#define VALUE(k, x) \
	FMUL2(16, k, x) \
	FDIV2(17, x, x) \
	FADD2(18, x, x)

// The registers of quantize:
//   R0 integers, R1 how many are left, R2 corrections, R3 src,
//   V21 inverse, V22 low, V23 high, V24 least, V25 most, V26 Misfit in lanes of four bytes.
#define START_QUANTIZE \
	MOVD  integers_base+0(FP), R0     \
	MOVD  integers_len+8(FP), R1      \
	MOVD  corrections_base+24(FP), R2 \
	MOVD  src_base+48(FP), R3         \
	MOVD  s+72(FP), R4                \
	LOAD_SCALE                        \
	FMOVQ Scaler_inverse(R4), F21     \
	FMOVQ Scaler_low(R4), F22         \
	FMOVQ Scaler_high(R4), F23        \
	FMOVQ Scaler_least(R4), F24       \
	FMOVQ Scaler_most(R4), F25        \
	MOVD  $const_Misfit, R5           \
	VDUP  R5, V26.S4

// ROUND takes the doubles x. It leaves their integers in k, with the bias in biased, their values in x,
// and in two more registers whether they are not too low and not too high.
#define ROUND(x, k, biased, notLow, notHigh) \
	FSUB2(18, x, x)        \
	FMUL2(21, x, x)        \
	FCMGE2(22, x, notLow)  \
	FCMGE2(x, 23, notHigh) \
	FADD2(19, x, biased)   \
	FSUB2(19, biased, k)   \
	VALUE(k, x)

// ROUND_BOTH takes V2 and V3. It stores their integers, and leaves those as doubles in V4 and V5, the
// values in V2 and V3, and in the four lanes of V8 whether they are in range.
#define ROUND_BOTH \
	ROUND(2, 4, 6, 8, 10)           \
	ROUND(3, 5, 7, 9, 11)           \
	VAND   V10.B16, V8.B16, V8.B16  \
	VAND   V11.B16, V9.B16, V9.B16  \
	VUZP1  V9.S4, V8.S4, V8.S4      \
	VSUB   V19.D2, V6.D2, V6.D2     \
	VSUB   V19.D2, V7.D2, V7.D2     \
	VST1.P [V6.D2, V7.D2], 32(R0)

// ZIGZAG turns the signed lanes of x into their zigzags.
#define ZIGZAG(log, lanes, n, x) \
	NEGATIVE(log, n, 9)            \
	VADD x.lanes, x.lanes, x.lanes \
	VEOR V9.B16, x.B16, x.B16

// CORRECT stores the four zigzags of V0 as corrections. An integer that does not fit becomes a NaN, and so
// stays out of the range.
#define CORRECT \
	ORN16(8, 0, 0)               \
	CMHI4(26, 0, 8)              \
	VZIP1   V8.S4, V8.S4, V9.S4  \
	VZIP2   V8.S4, V8.S4, V8.S4  \
	VORR    V9.B16, V4.B16, V4.B16 \
	VORR    V8.B16, V5.B16, V5.B16 \
	FMINNM2(4, 24, 24)           \
	FMAXNM2(4, 25, 25)           \
	FMINNM2(5, 24, 24)           \
	FMAXNM2(5, 25, 25)           \
	SATURATE(1, 0, 0)            \
	SATURATE(0, 0, 0)            \
	FMOVS.P F0, 4(R2)

#define END_QUANTIZE \
	SUBS  $4, R1                \
	BNE   turn                  \
	FMOVQ F24, Scaler_least(R4) \
	FMOVQ F25, Scaler_most(R4)

// The registers of dequantize and multiply:
//   R0 dst, R1 stored, R2 corrections, R3 how many are left, R5 the size of two stored integers,
//   V21 base, V22 widen, V23 a 1 in each byte.
#define START_RESTORING \
	MOVD  dst_base+0(FP), R0          \
	MOVD  stored_base+24(FP), R1      \
	MOVD  corrections_base+48(FP), R2 \
	MOVD  corrections_len+56(FP), R3  \
	MOVD  width+72(FP), R5            \
	LSL   $1, R5                      \
	FMOVQ Scaler_base(R4), F21        \
	FMOVQ Scaler_widen(R4), F22       \
	VMOVI $1, V23.B16

// LOAD_STORED puts four integers in V0 and V1, and their signed corrections in the lanes of V2.
#define LOAD_STORED \
	VLD1.P  (R1)(R5), [V0.B16]        \
	VLD1.P  (R1)(R5), [V1.B16]        \
	VTBL    V22.B16, [V0.B16], V0.B16 \
	VTBL    V22.B16, [V1.B16], V1.B16 \
	FMOVS.P 4(R2), F2                 \
	VCMTST  V23.B8, V2.B8, V3.B8      \
	VUSHR   $1, V2.B8, V2.B8          \
	VEOR    V3.B8, V2.B8, V2.B8       \
	EXTEND(0, 2, 2)                   \
	EXTEND(1, 2, 2)

// TO_VALUES replaces the integers in V0 and V1.
#define TO_VALUES \
	VADD V21.D2, V0.D2, V0.D2 \
	VADD V21.D2, V1.D2, V1.D2 \
	FSUB2(19, 0, 0)           \
	FSUB2(19, 1, 1)           \
	VALUE(0, 0)               \
	VALUE(1, 1)

// CORRECT_WIDE adds the corrections to the values of eight bytes in V0 and V1, and shuffles them by order.
#define CORRECT_WIDE(order) \
	EXTEND(2, 2, 3)                  \
	EXTEND_HIGH(2, 2, 4)             \
	VADD V3.D2, V0.D2, V0.D2         \
	VADD V4.D2, V1.D2, V1.D2         \
	VTBL order.B16, [V0.B16], V0.B16 \
	VTBL order.B16, [V1.B16], V1.B16

TEXT ·quantize32(SB), NOSPLIT, $0-80
	START_QUANTIZE

turn:
	VLD1.P 16(R3), [V0.B16]
	VTBL   V20.B16, [V0.B16], V0.B16
	TO_DOUBLES(0, 2, 3)
	ROUND_BOTH
	TO_FLOATS(2, 3, 1)
	VSUB   V1.S4, V0.S4, V0.S4
	ZIGZAG(2, S4, 0, V0)
	CORRECT
	END_QUANTIZE
	RET

TEXT ·quantize64(SB), NOSPLIT, $0-80
	START_QUANTIZE

turn:
	VLD1.P 32(R3), [V0.B16, V1.B16]
	VTBL   V20.B16, [V0.B16], V2.B16
	VTBL   V20.B16, [V1.B16], V3.B16
	VMOV   V2.B16, V0.B16
	VMOV   V3.B16, V1.B16
	ROUND_BOTH
	VSUB   V2.D2, V0.D2, V0.D2
	VSUB   V3.D2, V1.D2, V1.D2
	ZIGZAG(3, D2, 0, V0)
	ZIGZAG(3, D2, 1, V1)
	SATURATE(2, 0, 0)
	SATURATE_HIGH(2, 1, 0)
	CORRECT
	END_QUANTIZE
	RET

TEXT ·narrowVec(SB), NOSPLIT, $0-64
	MOVD  dst_base+0(FP), R0
	MOVD  integers_base+24(FP), R1
	MOVD  integers_len+32(FP), R2
	MOVD  width+48(FP), R3
	MOVD  s+56(FP), R4
	FMOVQ Scaler_base(R4), F21
	FMOVQ Scaler_narrow(R4), F22
	LSL   $1, R3

turn:
	VLD1.P 32(R1), [V0.D2, V1.D2]
	VSUB   V21.D2, V0.D2, V0.D2
	VSUB   V21.D2, V1.D2, V1.D2
	VTBL   V22.B16, [V0.B16], V0.B16
	VTBL   V22.B16, [V1.B16], V1.B16
	VST1.P [V0.B16], (R0)(R3)
	VST1.P [V1.B16], (R0)(R3)
	SUBS   $4, R2
	BNE    turn
	RET

TEXT ·dequantize32(SB), NOSPLIT, $0-88
	MOVD s+80(FP), R4
	LOAD_SCALE
	START_RESTORING

turn:
	LOAD_STORED
	TO_VALUES
	TO_FLOATS(0, 1, 3)
	VADD   V2.S4, V3.S4, V3.S4
	VTBL   V20.B16, [V3.B16], V3.B16
	VST1.P [V3.B16], 16(R0)
	SUBS   $4, R3
	BNE    turn
	RET

TEXT ·dequantize64(SB), NOSPLIT, $0-88
	MOVD s+80(FP), R4
	LOAD_SCALE
	START_RESTORING

turn:
	LOAD_STORED
	TO_VALUES
	CORRECT_WIDE(V20)
	VST1.P [V0.B16, V1.B16], 32(R0)
	SUBS   $4, R3
	BNE    turn
	RET

// multiply makes each product from three of 32 bits. V24 and V25 are the low and the high half of the step.
TEXT ·multiplyVec(SB), NOSPLIT, $0-96
	MOVD  s+88(FP), R4
	START_RESTORING
	MOVD  size+80(FP), R6
	LSL   $1, R6
	FMOVQ Scaler_pack(R4), F20
	FMOVQ Scaler_factor(R4), F0
	VUZP1 V0.S4, V0.S4, V24.S4
	VUZP2 V0.S4, V0.S4, V25.S4
	VMOVI $0, V26.B16

turn:
	LOAD_STORED
	VUZP1  V1.S4, V0.S4, V5.S4
	VUZP2  V1.S4, V0.S4, V6.S4
	VMUL(24, 6, 6)
	MLA4(25, 5, 6)
	VZIP1  V6.S4, V26.S4, V0.S4
	VZIP2  V6.S4, V26.S4, V1.S4
	UMLAL_LOW(24, 5, 0)
	UMLAL_HIGH(24, 5, 1)
	VADD   V21.D2, V0.D2, V0.D2
	VADD   V21.D2, V1.D2, V1.D2
	CORRECT_WIDE(V20)
	VST1.P [V0.B16], (R0)(R6)
	VST1.P [V1.B16], (R0)(R6)
	SUBS   $4, R3
	BNE    turn
	RET
