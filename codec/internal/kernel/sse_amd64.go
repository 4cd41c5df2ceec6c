//go:build !purego

package kernel

// sse4Set is for x86-64-v2 processors. It uses no AVX, BMI or PCLMULQDQ.
func sse4Set() *Set {
	k := &Set{
		Name:             "sse4",
		translate:        translateSSE,
		partition:        partitionSSE,
		sift:             siftSSE,
		pack:             packSSE,
		unpack:           unpackSSE,
		countOnes:        countOnesSSE,
		merge:            mergeSSE,
		mergeSymbol:      mergeSymbolSSE,
		findAbsent:       findAbsentSSE,
		findPair:         findPairSSE,
		countEqual:       countEqualSSE,
		divide:           divideSSE,
		tally:            tallySSE,
		sum:              sumSSE,
		findMatches:      findMatchesSSE,
		findMatchesAhead: findMatchesAheadSSE,
		notePlaces:       notePlacesGo,
		offerMatches:     offerMatchesGo,
		expand:           expandSSE,
		fold:             foldGo,
		differ:           differSSE,
	}
	rearrangeLoop(rearrangeSSE).addTo(k)
	sse4Records.addTo(k)
	sse4Scales.addTo(k)
	return k
}

var sse4Records = &recordLoops{
	splitByWidth:       [...]splitLoop{2: split2SSE, 3: split3SSE, 4: split4SSE, 8: split8SSE},
	joinByWidth:        [...]joinLoop{2: join2SSE, 3: join3SSE, 4: join4SSE, 8: join8SSE},
	splitFloatsByWidth: [...]splitLoop{2: splitFloats2SSE, 4: splitFloats4SSE},
	joinFloatsByWidth:  [...]joinLoop{2: joinFloats2SSE, 4: joinFloats4SSE},
	splitStrip:         func(planes strip, at int, src []byte, width int) { splitStripSSE(planes[:], at, src, width) },
	joinStrip:          func(dst []byte, planes strip, at, width int) { joinStripSSE(dst, planes[:], at, width) },
	rotateLanes:        rotateLanesSSE,
	predictBySize:      [...]predictLoop{1: predict1SSE, predict2SSE, predict3SSE, predict4SSE, 8: predict8SSE},
	restoreBySize:      [...]restoreLoop{1: restore1SSE, restore2SSE, restore3SSE, restore4SSE, 8: restore8SSE},
	combineBySize:      [...]combineLoop{1: combine1SSE, combine2SSE, combine3SSE, combine4SSE, 8: combine8SSE},
}
