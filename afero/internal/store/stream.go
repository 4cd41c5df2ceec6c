package store

import (
	"cmp"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// A stream is the frame that an editor is writing.
type stream struct {
	*codec.Writer
	to    *basefs.File // the current file, or a new draft
	start int64        // of the frame in that
}

// beginStream starts a frame and moves the layers into it.
func (e *editor) beginStream() (err error) {
	if e.stream != nil {
		return nil
	}
	if err := e.openView(); err != nil {
		return err
	}
	appending, err := e.startAppend()
	if err != nil {
		return err
	}
	to, start := e.current(), e.kept
	if !appending {
		start = 0
		if to, err = e.newDraft(); err != nil {
			return err
		}
	}
	e.stream = &stream{codec.NewWriter(to, e.options...), to, to.Size()}
	if to.Size() > 0 && to.EndIsCertain() && !e.file.IsLog() { // only then may the frame continue the last one's positions
		e.stream.ResetAppend(to, e.view)
	}
	if err := e.writeLayers(start); err != nil {
		return err
	}
	e.pages.discard()
	e.kept, e.tail = start, nil
	return nil
}

// startAppend reports false if a draft is needed: after an edit, or because the
// base cannot append.
func (e *editor) startAppend() (bool, error) {
	if e.edited || e.file.IsDeleted() && e.draft == nil {
		return false, nil
	}
	if e.draft == nil {
		changed, err := e.file.Refresh(true)
		if err == nil && e.kept == 0 && e.file.GrowsInView() && (changed && e.file.Size() > e.oldBytes || e.file.IsOthersLog()) {
			return false, nil // another process writes too, and the commit decides whether that is a conflict
		}
		if changed || err != nil {
			return false, cmp.Or(err, basefs.ErrChanged)
		}
	}
	return e.current().StartAppend()
}

func (e *editor) newDraft() (*basefs.File, error) {
	if e.file.IsDeleted() {
		return e.file.Scratch()
	}
	if e.kept == 0 {
		return e.file.Draft(e.change, e.oldBytes)
	}
	if e.draft == nil {
		e.change = basefs.Edit
	}
	return e.file.Draft(basefs.Edit, e.oldBytes) // the kept bytes are still to be read, so the file cannot be emptied
}

// writeLayers writes the contents from offset on to the stream.
func (e *editor) writeLayers(offset int64) error {
	for _, index := range e.pages.indexes() {
		start, end := max(index*pageSize, offset), min((index+1)*pageSize, e.size)
		if err := e.writeBelowPages(offset, start); err != nil {
			return err
		}
		if err := e.pages.writeTo(e.stream.Writer, start, end); err != nil {
			return err
		}
		offset = end
	}
	return e.writeBelowPages(offset, e.size)
}

var zeros page

func (e *editor) writeBelowPages(offset, end int64) (err error) {
	if size := min(end, e.kept) - offset; size > 0 {
		err, offset = e.stream.CopyRange(e.view, offset, size), offset+size
	}
	for offset < end && err == nil {
		source := zeros[:]
		if inTail := offset - e.kept; inTail < int64(len(e.tail)) {
			source = e.tail[inTail:]
		}
		var size int
		size, err = e.stream.Write(source[:min(int64(len(source)), end-offset)])
		offset += int64(size)
	}
	return err
}

// endStream ends the frame, if there is one. All of the contents are kept bytes
// afterwards.
func (e *editor) endStream() error {
	if e.stream == nil {
		return nil
	}
	if err := e.stream.Close(); err != nil {
		return err
	}
	to := e.stream.to
	if err := to.EndAppend(); err != nil {
		return err
	}
	if to != e.draft {
		e.dropDraft()
		if to != e.file {
			e.draft = to
		}
	}
	e.view = nil
	e.kept = e.size
	e.edited = false
	e.stream = nil
	return nil
}

// finish puts all of the contents in the stored file, or in a draft.
func (e *editor) finish() error {
	if e.edited || e.current().Size() == 0 || e.size != e.kept {
		if err := e.beginStream(); err != nil {
			return err
		}
	}
	return e.endStream()
}
