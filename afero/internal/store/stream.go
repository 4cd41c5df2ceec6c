package store

import (
	"cmp"
	"errors"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// An output is the frame that is being written, if any. While there is one, it
// has all of the contents after the kept bytes, and there are no other layers.
type output struct {
	stream *codec.Writer
	to     *basefs.File // the current file, or a new draft
	start  int64        // of the frame in that
}

func (n *node) writeStream(p []byte) error {
	if err := n.beginStream(); err != nil {
		return err
	}
	_, err := n.stream.Write(p)
	return err
}

// beginStream starts a frame and moves the layers into it.
func (n *node) beginStream() (err error) {
	if n.stream != nil {
		return nil
	}
	if err := n.load(); err != nil {
		return err
	}
	appending, err := n.startAppend()
	if err != nil {
		return err
	}
	to, start := n.current(), n.kept
	if !appending {
		start = 0
		if n.kept > 0 && n.draft == nil {
			n.change = basefs.Edit
		}
		if to, err = n.newDraft(); err != nil {
			return err
		}
	}
	n.output = output{codec.NewWriter(to, n.table.options...), to, to.Size()}
	if n.start > 0 && to.EndIsCertain() && n.log == nil && !to.IsOthersLog() { // elsewhere a frame must be valid wherever it lands
		n.stream.ResetAppend(to, n.view)
	}
	if err := n.writeLayers(start); err != nil {
		return err
	}
	n.dropPages()
	n.kept, n.tail = start, nil
	return nil
}

// startAppend reports false if a draft is needed: after an edit, or because the
// base cannot append.
func (n *node) startAppend() (bool, error) {
	if n.edited || n.file.IsDeleted() && n.draft == nil {
		return false, nil
	}
	if n.draft == nil {
		changed, err := n.file.Follow()
		if err == nil && n.kept == 0 && n.file.GrowsInView() && (changed && n.file.Size() > n.oldBytes || n.file.IsOthersLog()) {
			return false, nil // the commit decides whether that is a conflict
		}
		if changed || err != nil {
			return false, cmp.Or(err, basefs.ErrChanged)
		}
	}
	return n.current().StartAppend()
}

func (n *node) newDraft() (*basefs.File, error) {
	switch {
	case n.file.IsDeleted():
		return n.file.Scratch()
	case n.kept > 0: // the kept bytes are still to be read from the file, so it cannot be emptied
		return n.file.Draft(basefs.Edit)
	}
	draft, err := n.file.Draft(n.change)
	if errors.Is(err, basefs.ErrNoDraft) {
		return n.file, n.file.EmptyUnlessLog(n.oldBytes)
	}
	return draft, err
}

// writeLayers writes the contents from offset on to the stream.
func (n *node) writeLayers(offset int64) error {
	for _, index := range n.pages.indexes() {
		start, end := max(index*pageSize, offset), min((index+1)*pageSize, n.size)
		if err := n.writeBelowPages(offset, start); err != nil {
			return err
		}
		if err := n.pages.writeTo(n.stream, start, end); err != nil {
			return err
		}
		offset = end
	}
	return n.writeBelowPages(offset, n.size)
}

var zeros page

func (n *node) writeBelowPages(offset, end int64) (err error) {
	if size := min(end, n.kept) - offset; size > 0 {
		err, offset = n.stream.CopyRange(n.view, offset, size), offset+size
	}
	for offset < end && err == nil {
		source := zeros[:]
		if inTail := offset - n.kept; inTail < int64(len(n.tail)) {
			source = n.tail[inTail:]
		}
		var size int
		size, err = n.stream.Write(source[:min(int64(len(source)), end-offset)])
		offset += int64(size)
	}
	return err
}

// endStream ends the frame, if there is one. All of the contents are kept bytes
// afterwards.
func (n *node) endStream() error {
	if n.stream == nil {
		return nil
	}
	if err := n.stream.Close(); err != nil {
		return err
	}
	if err := n.to.EndAppend(); err != nil {
		return err
	}
	if n.to != n.draft {
		n.dropDraft()
		if n.to != n.file {
			n.draft = n.to
		}
	}
	n.view = nil
	n.kept = n.size
	n.edited = false
	n.output = output{}
	return nil
}
