//go:build !purego && (amd64 || arm64)

package kernel

import "math/bits"

// This file serves AVX2 and NEON alike: both are built on a 16-byte shuffle.

// shuffleSet returns the loops that both instruction sets provide.
func shuffleSet(name string) *Set {
	return &Set{
		Name:        name,
		translate:   translateVec,
		partition:   partitionVec,
		sift:        siftVec,
		pack:        packVec,
		unpack:      unpackVec,
		countOnes:   countOnesGo,
		merge:       mergeVec,
		mergeSymbol: mergeSymbolVec,
		findAbsent:  findAbsentVec,
		findPair:    findPairVec,
		countEqual:  countEqualVec,
		split:       splitVec,
		join:        joinVec,
		rotate:      rotateVec,
		delta:       deltaVec,
		undelta:     undeltaVec,
	}
}

// none is the shuffle index that gives a zero byte.
const none = 0x80

// Shuffles by one byte of a bitmap, read by the assembly.
var (
	// partitionShuffles puts the bytes that go left in the low half and those
	// that go right in the high half.
	partitionShuffles [256][16]byte
	// mergeShuffles[0][first] + mergeShuffles[1][second] serves 16 outputs. A
	// byte from the right has its index; one from the left has the complement,
	// so that each of the two shuffles zeroes the other's bytes.
	mergeShuffles [2][256][16]byte
)

func init() {
	for mask, order := range &mergeOrder {
		for i, from := range order {
			partitionShuffles[mask][from] = byte(i)
			first, second := from-8, from-8
			if from < 8 {
				first, second = ^from, ^(from + 8)
			}
			mergeShuffles[0][mask][i] = first
			mergeShuffles[0][mask][8+i] = byte(bits.OnesCount8(uint8(mask)))
			mergeShuffles[1][mask][8+i] = second
		}
	}
}

func splitVec(planes [][]byte, at int, src []byte) {
	switch len(planes) {
	case 2:
		split2(planes, at, src)
	case 4:
		split4(planes, at, src)
	case 8:
		split8(planes, at, src)
	default:
		splitGo(planes, at, src)
	}
}

func joinVec(dst []byte, planes [][]byte, at int) {
	switch len(planes) {
	case 2:
		join2(dst, planes, at)
	case 4:
		join4(dst, planes, at)
	case 8:
		join8(dst, planes, at)
	default:
		joinGo(dst, planes, at)
	}
}

// byteOrders reverses each group of 1, 2, 4 or 8 bytes.
var byteOrders = func() (orders [4][16]byte) {
	for log := range orders {
		for i := range 16 {
			orders[log][i] = byte(i ^ (1<<log - 1))
		}
	}
	return orders
}()

// order is the shuffle between e's byte order and the processor's.
func (e Element) order() *[16]byte {
	if e.BigEndian {
		return &byteOrders[e.logSize()]
	}
	return &byteOrders[0]
}

func (e Element) logSize() int { return bits.TrailingZeros(uint(e.Size)) }

func rotateVec(dst, src []byte, e Element, by int) {
	rotateLanes(dst, src, e.order(), e.lanes().lowBits(by), by, 8*e.Size-by)
}

var deltaBySize = [...]func(dst, src []byte, order *[16]byte, lag int){delta1, delta2, delta4, delta8}

func deltaVec(dst, src []byte, e Element, lag int) {
	deltaBySize[e.logSize()](dst, src, e.order(), lag)
}

// sumShuffles drives a running sum over the records in 16 bytes: three shifts
// up by one, two and four records, then a copy of the last record to all.
type sumShuffles [4][16]byte

var sumsByLag = func() (sums [9]sumShuffles) {
	for lag := 2; lag <= 8; lag *= 2 {
		for i := range 16 {
			for step := range 3 {
				sums[lag][step][i] = none
				if from := i - lag<<step; from >= 0 {
					sums[lag][step][i] = byte(from)
				}
			}
			sums[lag][3][i] = byte(16 - lag + i%lag)
		}
	}
	return sums
}()

var undeltaBySize = [...]func(buf []byte, order *[16]byte, sums *sumShuffles, before uint64){
	undelta1, undelta2, undelta4, undelta8,
}

func undeltaVec(buf []byte, e Element, lag int) {
	if lag != 2 && lag != 4 && lag != 8 {
		undeltaGo(buf, e, lag)
		return
	}
	var before uint64 // the eight bytes before the deltas, as far as they exist
	for _, b := range buf[:lag] {
		before = before>>8 | uint64(b)<<56
	}
	undeltaBySize[e.logSize()](buf[lag:], e.order(), &sumsByLag[lag], before)
}
