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
		fold:        foldGo,
		divide:      divideVec,
		tally:       tallyVec,
		sum:         sumVec,
		findMatches: findMatchesGo,
		expand:      expandVec,
		split:       splitVec,
		join:        joinVec,
		splitFloats: splitFloatsVec,
		joinFloats:  joinFloatsVec,
		rotate:      rotateVec,
		predict:     predictVec,
		restore:     restoreVec,
		combine:     combineVec,
	}
}

// none is the shuffle index that gives a zero byte.
const none = 0x80

// mergeOrder says, for eight bits of a bitmap, where each output comes from:
// 0 to 7 are the next bytes on the left, 8 to 15 those on the right.
var mergeOrder = func() (order [256][8]byte) {
	for mask := range order {
		next := [2]byte{0, 8}
		for i := range 8 {
			side := mask >> i & 1
			order[mask][i] = next[side]
			next[side]++
		}
	}
	return order
}()

// mergeShuffles[0][first] + mergeShuffles[1][second] serves 16 outputs, by two bytes
// of a bitmap. A byte from the right has its index; one from the left has the
// complement, so that each of the two shuffles zeroes the other's bytes.
var mergeShuffles [2][256][16]byte

func init() {
	for mask, order := range &mergeOrder {
		for i, from := range order {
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

// periodShuffles repeats the first bytes of a vector over two. The last entry is
// how many of those 32 are whole periods.
//
//nolint:unused // the assembly reads it
var periodShuffles = func() (shuffles [16][33]byte) {
	for period := 1; period < len(shuffles); period++ {
		for i := range 32 {
			shuffles[period][i] = byte(i % period)
		}
		shuffles[period][32] = byte(32 - 32%period)
	}
	return shuffles
}()

func splitVec(planes [][]byte, at int, src []byte) {
	switch width := len(planes); width {
	case 1:
		copy(planes[0][at:], src)
	case 2:
		split2(planes, at, src)
	case 3:
		split3(planes, at, src)
	case 4:
		split4(planes, at, src)
	case 5, 6, 7:
		// A strip is stored from its last plane down, so the first plane takes the
		// columns that are too many, and then its own.
		strip := fillStrip(planes)
		splitStrip(strip[:], at, src, width)
	case 8:
		split8(planes, at, src)
	default:
		for column := 0; column < width; column += 8 {
			column := min(column, width-8) // the last strip may overlap the one before
			splitStrip(planes[column:], at, src[column:], width)
		}
	}
}

func joinVec(dst []byte, planes [][]byte, at int) {
	switch width := len(planes); width {
	case 1:
		copy(dst, planes[0][at:])
	case 2:
		join2(dst, planes, at)
	case 3:
		join3(dst, planes, at)
	case 4:
		join4(dst, planes, at)
	case 5, 6, 7: // each record overwrites the columns that the one before had too many
		strip := fillStrip(planes)
		joinStrip(dst, strip[:], at, width)
	case 8:
		join8(dst, planes, at)
	default:
		for column := 0; column < width; column += 8 {
			column := min(column, width-8)
			joinStrip(dst[column:], planes[column:], at, width)
		}
	}
}

func splitFloatsVec(planes [][]byte, at int, src []byte) {
	if len(planes) == 2 {
		splitFloats2(planes, at, src)
	} else {
		splitFloats4(planes, at, src)
	}
}

func joinFloatsVec(dst []byte, planes [][]byte, at int) {
	if len(planes) == 2 {
		joinFloats2(dst, planes, at)
	} else {
		joinFloats4(dst, planes, at)
	}
}

// fillStrip makes up for missing planes with the first.
func fillStrip(planes [][]byte) (strip [8][]byte) {
	for j := copy(strip[:], planes); j < len(strip); j++ {
		strip[j] = planes[0]
	}
	return strip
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
