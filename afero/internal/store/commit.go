package store

import (
	"io"
	"math/bits"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// commit makes the stored file hold the contents. With durable, the caller will
// sync it next.
func (n *node) commit(durable bool) error {
	if n.err != nil || n.nameless || !n.dirty {
		return n.err
	}
	before := n.file.Size()
	if err := n.check(n.writeOut(durable)); err != nil {
		return err
	}
	if after := n.file.Size(); after > before && after-before < smallFrame && rung(after) != rung(before) {
		n.tidy()
	}
	if n.dirty = false; n.promised.Swap(false) {
		n.file.SetTime(n.modified)
	}
	n.table.fileByID(n, n.file.Info().ID())
	return nil
}

func (n *node) writeOut(durable bool) error {
	if n.edited || n.current().Size() == 0 || n.size != n.kept {
		if err := n.beginStream(); err != nil {
			return err
		}
	}
	if err := n.endStream(); err != nil || n.draft == nil {
		return err
	}
	if err := n.file.Replace(n.draft, n.change, durable); err != nil {
		return err
	}
	n.draft, n.view, n.change = nil, nil, basefs.Overwrite
	return nil
}

// Each append adds a frame, and a line or two coded alone only grow. So now and
// then the frames of a log are counted, and merged if that saves a sixteenth.
// Both take time in proportion to the file, and so does the wait between them.
const (
	frameOverhead = 55
	smallFrame    = 4 << 10
	minSaving     = 400
)

// rung rounds a size down to one of a ladder's, which are about a tenth apart.
func rung(size int64) int64 {
	shift := max(bits.Len64(uint64(size))-4, 10)
	return size >> shift << shift
}

// tidy merges the file's small frames. A failure leaves the file as it is.
func (n *node) tidy() {
	stored := n.file.Size()
	summary, err := codec.Inspect(io.NewSectionReader(n.file, 0, stored))
	if err != nil || summary.Frames*frameOverhead < max(stored/16, minSaving) || n.load() != nil || n.view == nil {
		return
	}
	draft, err := n.file.Draft(basefs.Tidy)
	if err != nil {
		return
	}
	z := codec.NewWriter(draft, n.table.options...)
	_ = z.CopyRange(n.view, 0, n.size) // Close repeats an error
	if z.Close() != nil || draft.EndAppend() != nil || n.file.Replace(draft, basefs.Tidy, false) != nil {
		draft.Discard()
	}
	n.view = nil
}
