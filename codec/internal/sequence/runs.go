package sequence

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// A run is src[start:end], all one byte.
type run struct{ start, end int }

// findRuns appends the runs of at least minRun bytes that it meets by looking
// at every stride-th byte. It returns them and their total length.
func findRuns(runs []run, src []byte, stride, minRun int) ([]run, int) {
	total, taken := 0, 0
	// A probe spans half of the shortest run, so that short runs rarely stop it.
	span := max(minRun/2, 16)
	for at := nextProbe(src, 0, stride, span); at < len(src); {
		r := run{at, at + runLength(src[at:])}
		for repeated := uint64(src[at]) * 0x0101010101010101; r.start-8 >= taken && binary.LittleEndian.Uint64(src[r.start-8:]) == repeated; {
			r.start -= 8
		}
		for r.start > taken && src[r.start-1] == src[at] {
			r.start--
		}
		if r.end-r.start >= minRun {
			runs = append(runs, r)
			total, taken = total+r.end-r.start, r.end
		}
		at = nextProbe(src, max(r.end, at+stride), stride, span)
	}
	return runs, total
}

// nextProbe returns the first place that looks like a run, or len(src).
func nextProbe(src []byte, at, stride, span int) int {
	for ; at+span <= len(src); at += stride {
		first := binary.LittleEndian.Uint64(src[at : at+8])
		if first == bits.RotateLeft64(first, 8) && first == binary.LittleEndian.Uint64(src[at+span-8:]) {
			return at
		}
	}
	return len(src)
}

// runLength returns how often the first byte of src repeats.
func runLength(src []byte) int {
	n, repeated := 1, uint64(src[0])*0x0101010101010101
	for ; n+8 <= len(src); n += 8 {
		if differ := binary.LittleEndian.Uint64(src[n:n+8]) ^ repeated; differ != 0 {
			return n + bits.TrailingZeros64(differ)/8
		}
		const step = 256
		for n%step == step-7 && n+8+step <= len(src) && bytes.Equal(src[n:n+step], src[n+8:n+8+step]) {
			n += step
		}
	}
	for n < len(src) && src[n] == src[0] {
		n++
	}
	return n
}

// appendRuns lists the runs: for each, the literals before it, its length and
// its byte.
func appendRuns(dst, src []byte, runs []run) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(runs)))
	at := 0
	for _, r := range runs {
		dst = binary.AppendUvarint(dst, uint64(r.start-at))
		dst = binary.AppendUvarint(dst, uint64(r.end-r.start))
		dst = append(dst, src[r.start])
		at = r.end
	}
	return dst
}

// appendLiterals appends what lies between the runs.
func appendLiterals(dst, src []byte, runs []run) []byte {
	at := 0
	for _, r := range runs {
		dst = append(dst, src[at:r.start]...)
		at = r.end
	}
	return append(dst, src[at:]...)
}
