//go:build !purego && (amd64 || arm64)

package kernel

import "math/bits"

// The tables of this file serve SSE4, AVX2 and NEON alike: all are built on a 16-byte shuffle.

// shuffleSet returns the loops that AVX2 and NEON provide under the same names.
func shuffleSet(name string) *Set {
	k := &Set{
		Name:             name,
		translate:        translateVec,
		partition:        partitionVec,
		sift:             siftVec,
		pack:             packVec,
		unpack:           unpackVec,
		countOnes:        countOnesGo,
		merge:            mergeVec,
		mergeSymbol:      mergeSymbolVec,
		findAbsent:       findAbsentVec,
		findPair:         findPairVec,
		countEqual:       countEqualVec,
		fold:             foldGo,
		divide:           divideVec,
		tally:            tallyVec,
		sum:              sumVec,
		findMatches:      findMatchesGo,
		findMatchesAhead: findMatchesAheadGo,
		notePlaces:       notePlacesGo,
		offerMatches:     offerMatchesGo,
		expand:           expandVec,
		differ:           differVec,
	}
	rearrangeLoop(rearrangeVec).addTo(k)
	vectorRecords.addTo(k)
	vectorScales.addTo(k)
	return k
}

var vectorRecords = &recordLoops{
	splitByWidth:       [...]splitLoop{2: split2, 3: split3, 4: split4, 8: split8},
	joinByWidth:        [...]joinLoop{2: join2, 3: join3, 4: join4, 8: join8},
	splitFloatsByWidth: [...]splitLoop{2: splitFloats2, 4: splitFloats4},
	joinFloatsByWidth:  [...]joinLoop{2: joinFloats2, 4: joinFloats4},
	splitStrip:         func(planes strip, at int, src []byte, width int) { splitStrip(planes[:], at, src, width) },
	joinStrip:          func(dst []byte, planes strip, at, width int) { joinStrip(dst, planes[:], at, width) },
	rotateLanes:        rotateLanes,
	predictBySize:      [...]predictLoop{1: predict1, predict2, predict3, predict4, 8: predict8},
	restoreBySize:      [...]restoreLoop{1: restore1, restore2, restore3, restore4, 8: restore8},
	combineBySize:      [...]combineLoop{1: combine1, combine2, combine3, combine4, 8: combine8},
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
