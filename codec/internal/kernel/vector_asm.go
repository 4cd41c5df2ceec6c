//go:build !purego && (amd64 || arm64)

package kernel

// The loops that exist in AVX2 and in NEON. Each takes a whole number of
// chunks, and at least one.

//go:noescape
func translateVec(dst, src []byte, table *[256]byte, top byte)

//go:noescape
func partitionVec(bitmap, ranks, right []byte, threshold byte) int

//go:noescape
func siftVec(bitmap, ranks, right []byte, threshold byte) int

//go:noescape
func packVec(dst, ranks []byte, first byte, f *fields)

//go:noescape
func unpackVec(dst, packed []byte, symbols *[64]byte, f *fields, ahead sweep)

//go:noescape
func mergeVec(dst, bitmap, left, right []byte, ahead sweep)

//go:noescape
func mergeSymbolVec(dst, bitmap, right []byte, symbol byte, ahead sweep)

//go:noescape
func findAbsentVec(src []byte, set *ByteSet) int

//go:noescape
func findPairVec(first, second []byte, a, b byte) int

//go:noescape
func countEqualVec(a, b []byte) int

//go:noescape
func split2(planes [][]byte, at int, src []byte)

//go:noescape
func split4(planes [][]byte, at int, src []byte)

//go:noescape
func split8(planes [][]byte, at int, src []byte)

//go:noescape
func join2(dst []byte, planes [][]byte, at int)

//go:noescape
func join4(dst []byte, planes [][]byte, at int)

//go:noescape
func join8(dst []byte, planes [][]byte, at int)

//go:noescape
func rotateLanes(dst, src []byte, order *[16]byte, wrapped uint64, left, right int)

//go:noescape
func delta1(dst, src []byte, order *[16]byte, lag int)

//go:noescape
func delta2(dst, src []byte, order *[16]byte, lag int)

//go:noescape
func delta4(dst, src []byte, order *[16]byte, lag int)

//go:noescape
func delta8(dst, src []byte, order *[16]byte, lag int)

//go:noescape
func undelta1(buf []byte, order *[16]byte, sums *sumShuffles, before uint64)

//go:noescape
func undelta2(buf []byte, order *[16]byte, sums *sumShuffles, before uint64)

//go:noescape
func undelta4(buf []byte, order *[16]byte, sums *sumShuffles, before uint64)

//go:noescape
func undelta8(buf []byte, order *[16]byte, sums *sumShuffles, before uint64)
