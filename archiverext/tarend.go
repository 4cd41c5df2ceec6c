package archiverext

import (
	"bytes"
	"math"

	"github.com/hzip/hzip/internal/tarheader"
)

const tarBlock = tarheader.Size

// A tarWatch follows the headers of a tar archive as it is read, to tell the two
// blocks of zeros that end it from zeros in a member or in other data.
type tarWatch struct {
	start  int64 // of the next block to look at
	block  [tarBlock]byte
	filled int
	zeros  int  // blocks of them in a row
	isTar  bool // a header has been seen
	lost   bool // where the headers are is unknown, so every block is looked at
}

// see takes the bytes p from offset on. It returns how many of them there are up
// to the end of the last end marker among them, or 0 if there is none.
func (w *tarWatch) see(p []byte, offset int64) (markerEnd int) {
	if offset > w.start+int64(w.filled) {
		w.jump(offset)
	}
	for {
		from := w.start + int64(w.filled) - offset
		if from >= int64(len(p)) {
			return markerEnd
		}
		n := copy(w.block[w.filled:], p[from:])
		w.filled += n
		if w.filled == tarBlock && w.endsArchive() {
			markerEnd = int(from) + n
		}
	}
}

// jump goes on at an offset that the headers did not lead to.
func (w *tarWatch) jump(offset int64) {
	*w = tarWatch{start: offset + min(-offset&(tarBlock-1), math.MaxInt64-offset), isTar: w.isTar, lost: offset > 0}
}

// endsArchive takes the block that has just been filled.
func (w *tarWatch) endsArchive() bool {
	w.start, w.filled = w.start+tarBlock, 0
	if allZeros(w.block[:]) {
		w.zeros++
		return w.zeros >= 2
	}
	w.zeros = 0
	if w.lost {
		return false
	}
	switch size, ok := memberSize(&w.block); {
	case ok:
		w.start, w.isTar = w.start+(size+tarBlock-1)&^(tarBlock-1), true
	case w.isTar:
		w.lost = true // after a sparse or very large member
	default:
		w.start = math.MaxInt64
	}
	return false
}

// memberSize reports false if block is no header. A size that is invalid or
// absurd counts as 0, so that no end marker is ever skipped.
func memberSize(block *[tarBlock]byte) (size int64, ok bool) {
	const kind, largest = 156, 1 << 40
	size, isValid := tarheader.Number(block[124:136])
	hasData := block[kind] < '1' || block[kind] > '6' // links, devices and folders have none
	if !isValid || !hasData || size < 0 || size >= largest {
		size = 0
	}
	return size, tarheader.IsIntact(block)
}

func allZeros(p []byte) bool { return bytes.Count(p, []byte{0}) == len(p) }
