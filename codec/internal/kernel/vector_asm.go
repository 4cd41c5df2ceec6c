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
func countEqualVec(counts []uint16, a, b []byte)

//go:noescape
func split2(planes [][]byte, at int, src []byte)

//go:noescape
func split3(planes [][]byte, at int, src []byte)

//go:noescape
func split4(planes [][]byte, at int, src []byte)

//go:noescape
func split8(planes [][]byte, at int, src []byte)

//go:noescape
func join2(dst []byte, planes [][]byte, at int)

//go:noescape
func join3(dst []byte, planes [][]byte, at int)

//go:noescape
func join4(dst []byte, planes [][]byte, at int)

//go:noescape
func join8(dst []byte, planes [][]byte, at int)

//go:noescape
func splitFloats2(planes [][]byte, at int, src []byte)

//go:noescape
func joinFloats2(dst []byte, planes [][]byte, at int)

//go:noescape
func splitFloats4(planes [][]byte, at int, src []byte)

//go:noescape
func joinFloats4(dst []byte, planes [][]byte, at int)

// These two take eight columns of records that are width bytes apart.

//go:noescape
func splitStrip(planes [][]byte, at int, src []byte, width int)

//go:noescape
func joinStrip(dst []byte, planes [][]byte, at, width int)

//go:noescape
func rotateLanes(dst, src []byte, order *[16]byte, wrapped uint64, left, right int)

//go:noescape
func predict1(dst, src *byte, n, width, deltas int, p *shuffles)

//go:noescape
func predict2(dst, src *byte, n, width, deltas int, p *shuffles)

//go:noescape
func predict3(dst, src *byte, n, width, deltas int, p *shuffles)

//go:noescape
func predict4(dst, src *byte, n, width, deltas int, p *shuffles)

//go:noescape
func predict8(dst, src *byte, n, width, deltas int, p *shuffles)

//go:noescape
func restore1(dst, src *byte, n, width, deltas, stride int, p *shuffles)

//go:noescape
func restore2(dst, src *byte, n, width, deltas, stride int, p *shuffles)

//go:noescape
func restore3(dst, src *byte, n, width, deltas, stride int, p *shuffles)

//go:noescape
func restore4(dst, src *byte, n, width, deltas, stride int, p *shuffles)

//go:noescape
func restore8(dst, src *byte, n, width, deltas, stride int, p *shuffles)

//go:noescape
func combine1(dst, a, b []byte, subtract bool, p *shuffles)

//go:noescape
func combine2(dst, a, b []byte, subtract bool, p *shuffles)

//go:noescape
func combine3(dst, a, b []byte, subtract bool, p *shuffles)

//go:noescape
func combine4(dst, a, b []byte, subtract bool, p *shuffles)

//go:noescape
func combine8(dst, a, b []byte, subtract bool, p *shuffles)

//go:noescape
func expandVec(dst []byte, x *Expansion) bool

//go:noescape
func divideVec(ring, src, a, b, c []byte)

//go:noescape
func tallyVec(c *Counts) (total, zeros, ones, logs uint32)

//go:noescape
func sumVec(dst, a, b *Counts)

//go:noescape
func differVec(bitmap, a, b []byte)

//go:noescape
func rearrangeVec(dst, src, bitmap []byte, moves []move, group int, fillLow, fillHigh uint64) (written, read int)
