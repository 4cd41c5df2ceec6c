// What the NEON files share.

// The Go assembler lacks these instructions. They take register numbers.

// VUSHL shifts each lane of n left by that of m, or right if it is negative.
// The lanes have 1<<log bytes.
#define VUSHL(log, m, n, d) WORD $(0x6E204400 | (log)<<22 | (m)<<16 | (n)<<5 | (d))

// VCMHS sets the bytes where n >= m.
#define VCMHS(m, n, d) WORD $(0x6E203C00 | (m)<<16 | (n)<<5 | (d))

// VMUL multiplies lanes of four bytes, and VUCVTF turns them into floats.
#define VMUL(m, n, d) WORD $(0x4EA09C00 | (m)<<16 | (n)<<5 | (d))
#define VUCVTF(n, d) WORD $(0x6E21D800 | (n)<<5 | (d))

// POWERS fills V31 with the bytes 1, 2, 4 ... 128, twice.
#define POWERS \
	MOVD $0x8040201008040201, R20 \
	VDUP R20, V31.D2

// TO_BITS turns the 64 comparison results in V0 to V3 into one bit each, in
// word and in the low half of V0. It needs POWERS.
#define TO_BITS(word) \
	VAND  V31.B16, V0.B16, V0.B16 \
	VAND  V31.B16, V1.B16, V1.B16 \
	VAND  V31.B16, V2.B16, V2.B16 \
	VAND  V31.B16, V3.B16, V3.B16 \
	VADDP V1.B16, V0.B16, V0.B16  \
	VADDP V3.B16, V2.B16, V2.B16  \
	VADDP V2.B16, V0.B16, V0.B16  \
	VADDP V0.B16, V0.B16, V0.B16  \
	VMOV  V0.D[0], word
