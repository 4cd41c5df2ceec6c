package sequence

import "github.com/hzip/hzip/codec/internal/huffman"

// A Memory carries a code from one block to the next, which spares counting, shaping and
// building a tree. The zero value has none.
type Memory struct {
	hasCode bool // the last literals were one region, which code has coded
	code    huffman.Encoding
	share   int // the 1024ths of their size that the bytes took for which the code was built
}

// Forget makes the next sequence start afresh.
func (m *Memory) Forget() { m.hasCode = false }

const (
	// checkSample is the size of the sample that decides whether a code is kept.
	checkSample = 1 << 10
	// A new code takes as long as coding tableTime bytes does. So the shorter the planes, as those
	// of wide records are, the more they may drift.
	tableTime = 4 << 10
)

// stillFits reports that the remembered code spends about as much on src as it did before. If it
// spends less, the bytes have changed as well, and another code would spend less still.
func (e *Encoder) stillFits(m *Memory, src []byte, effort *Effort) bool {
	if !m.hasCode || effort.Drift == 0 {
		return false
	}
	bits, sampled := m.code.SampleBits(src, min(checkSample, len(src)/4+1))
	if sampled == 0 {
		return false
	}
	drift := 1024*bits/(8*sampled) - m.share
	limit := effort.Drift + effort.Drift*tableTime/len(src)
	return max(drift, -drift) <= limit && m.code.Covers(e.huffman.Kernels, src, &e.seen)
}
