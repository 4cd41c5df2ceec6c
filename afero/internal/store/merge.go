package store

import (
	"io"
	"math/bits"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// Each append adds a frame, and a line or two coded alone only grow. So now and
// then the frames of a log are counted, and merged if that saves a sixteenth.
// Counting and merging take time in proportion to the file, so they get rarer as it grows.
const (
	frameOverhead = 55
	smallFrame    = 4 << 10
	minSaving     = 400
)

// rung rounds a size down to four significant bits. The result changes each time a file has grown by about a tenth.
func rung(size int64) int64 {
	shift := max(bits.Len64(uint64(size))-4, 10)
	return size >> shift << shift
}

// grew is told of each append, with the stored sizes before and after it.
func (n *node) grew(before, after int64) {
	if n.table.merging && after > before && after-before < smallFrame && rung(after) != rung(before) {
		n.tidy()
	}
}

// tidy merges the file's small frames. A failure leaves the file as it is.
func (n *node) tidy() {
	if n.notice() != nil {
		return
	}
	stored := n.file.Size()
	summary, err := codec.Inspect(io.NewSectionReader(n.file, 0, stored))
	if err != nil || summary.Frames*frameOverhead < max(stored/16, minSaving) {
		return
	}
	if n.catchUp() != nil || n.settle() != nil || n.stored.view == nil || n.stored.damage() != nil {
		return
	}
	draft, err := n.file.Draft(basefs.Tidy, stored)
	if err != nil {
		return
	}
	z := codec.NewWriter(draft, n.table.options...)
	_ = z.CopyRange(n.stored.view, 0, n.stored.size) // Close repeats an error
	if z.Close() != nil || draft.EndAppend() != nil || n.file.Replace(draft, basefs.Tidy, stored, false) != nil {
		draft.Discard()
	}
	n.stored = snapshot{size: n.stored.size}
	n.table.file(n, false)
}
