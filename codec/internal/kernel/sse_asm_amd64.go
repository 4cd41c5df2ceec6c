//go:build !purego

package kernel

// The SSE4 versions of the loops that vector_asm.go and sets_amd64.go declare for AVX2.

//go:noescape
func translateSSE(dst, src []byte, table *[256]byte, top byte)

//go:noescape
func partitionSSE(bitmap, ranks, right []byte, threshold byte) int

//go:noescape
func siftSSE(bitmap, ranks, right []byte, threshold byte) int

//go:noescape
func packSSE(dst, ranks []byte, first byte, f *fields)

//go:noescape
func unpackSSE(dst, packed []byte, symbols *[64]byte, f *fields, ahead sweep)

//go:noescape
func mergeSSE(dst, bitmap, left, right []byte, ahead sweep)

//go:noescape
func mergeSymbolSSE(dst, bitmap, right []byte, symbol byte, ahead sweep)

//go:noescape
func findAbsentSSE(src []byte, set *ByteSet) int

//go:noescape
func findPairSSE(first, second []byte, a, b byte) int

//go:noescape
func countEqualSSE(counts []uint16, a, b []byte)

//go:noescape
func split2SSE(planes [][]byte, at int, src []byte)

//go:noescape
func split3SSE(planes [][]byte, at int, src []byte)

//go:noescape
func split4SSE(planes [][]byte, at int, src []byte)

//go:noescape
func split8SSE(planes [][]byte, at int, src []byte)

//go:noescape
func join2SSE(dst []byte, planes [][]byte, at int)

//go:noescape
func join3SSE(dst []byte, planes [][]byte, at int)

//go:noescape
func join4SSE(dst []byte, planes [][]byte, at int)

//go:noescape
func join8SSE(dst []byte, planes [][]byte, at int)

//go:noescape
func splitFloats2SSE(planes [][]byte, at int, src []byte)

//go:noescape
func joinFloats2SSE(dst []byte, planes [][]byte, at int)

//go:noescape
func splitFloats4SSE(planes [][]byte, at int, src []byte)

//go:noescape
func joinFloats4SSE(dst []byte, planes [][]byte, at int)

//go:noescape
func splitStripSSE(planes [][]byte, at int, src []byte, width int)

//go:noescape
func joinStripSSE(dst []byte, planes [][]byte, at, width int)

//go:noescape
func rotateLanesSSE(dst, src []byte, order *[16]byte, wrapped uint64, left, right int)

//go:noescape
func predict1SSE(dst, src *byte, n, width, deltas int, p *plan)

//go:noescape
func predict2SSE(dst, src *byte, n, width, deltas int, p *plan)

//go:noescape
func predict3SSE(dst, src *byte, n, width, deltas int, p *plan)

//go:noescape
func predict4SSE(dst, src *byte, n, width, deltas int, p *plan)

//go:noescape
func predict8SSE(dst, src *byte, n, width, deltas int, p *plan)

//go:noescape
func restore1SSE(dst, src *byte, n, width, deltas, stride int, p *plan)

//go:noescape
func restore2SSE(dst, src *byte, n, width, deltas, stride int, p *plan)

//go:noescape
func restore3SSE(dst, src *byte, n, width, deltas, stride int, p *plan)

//go:noescape
func restore4SSE(dst, src *byte, n, width, deltas, stride int, p *plan)

//go:noescape
func restore8SSE(dst, src *byte, n, width, deltas, stride int, p *plan)

//go:noescape
func combine1SSE(dst, a, b []byte, subtract bool, p *plan)

//go:noescape
func combine2SSE(dst, a, b []byte, subtract bool, p *plan)

//go:noescape
func combine3SSE(dst, a, b []byte, subtract bool, p *plan)

//go:noescape
func combine4SSE(dst, a, b []byte, subtract bool, p *plan)

//go:noescape
func combine8SSE(dst, a, b []byte, subtract bool, p *plan)

//go:noescape
func expandSSE(dst []byte, x *Expansion) bool

//go:noescape
func divideSSE(ring, src, a, b, c []byte)

//go:noescape
func tallySSE(c *Counts) (total, zeros, ones, logs uint32)

//go:noescape
func sumSSE(dst, a, b *Counts)

//go:noescape
func findMatchesSSE(w *Window, multiplier uint64, shift int)

//go:noescape
func countOnesSSE(bitmap []byte) int

//go:noescape
func differSSE(bitmap, a, b []byte)

//go:noescape
func rearrangeSSE(dst, src, bitmap []byte, moves []move, group int, fillLow, fillHigh uint64) (written, read int)

//go:noescape
func findMatchesAheadSSE(w *Window, multiplier uint64, shift int, shortMultiplier, shortMask uint64)
