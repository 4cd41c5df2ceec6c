package store

import (
	"cmp"
	"io"
	"sync/atomic"
	"time"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// An editor holds a file's changes until they are committed. The contents are layers, of
// which the topmost that has a byte wins:
//
//	pages  edited stretches, in memory or spilled to temporary files
//	tail   a few appended bytes
//	view   the first kept bytes of the stored file, or of a draft
//
// and zeros beyond those. A stream writes the layers out: to the end of the stored file
// if nothing in that has changed, and else to a draft, with which a commit replaces it.
//
// An editor is in one of three states. It collects changes in the layers. Or it has a stream, which holds all
// that follows the kept bytes, and takes further writes at the end. Or the stream has failed, and lost says why.
type editor struct {
	file    *basefs.File
	options []codec.Option

	size, kept int64
	view       *codec.ReaderAt // nil until it is needed
	tail       []byte
	pages      overlay
	edited     bool // the view is no longer the start of the contents

	stream *stream
	lost   error

	draft  *basefs.File  // stands in for the file until the commit
	change basefs.Change // that the draft makes
	// oldBytes is the stored size at the last truncation to 0, or else at the first change.
	oldBytes int64
	wasLog   bool // another process had the file open as a log at that truncation

	modified time.Time
	// promised says that a caller has been told modified, which the file must then keep.
	promised atomic.Bool
}

func newEditor(file *basefs.File, from snapshot, options []codec.Option) *editor {
	isTorn := from.damage() != nil // the torn end is dropped, which counts as an edit
	return &editor{file: file, options: options, size: from.size, kept: from.size, view: from.view, edited: isTorn, oldBytes: file.Size()}
}

// current is the file that holds the kept bytes.
func (e *editor) current() *basefs.File { return cmp.Or(e.draft, e.file) }

func (e *editor) isReadable(offset int64, size int) bool {
	if e.view == nil && e.kept > 0 {
		return false
	}
	return e.stream == nil || offset <= e.kept-int64(size) || offset >= e.size
}

// settle brings all of the contents into the layers.
func (e *editor) settle() error {
	if err := e.losing(e.endStream()); err != nil {
		return err
	}
	return e.openView()
}

// losing notes an error after which the contents are no longer whole.
func (e *editor) losing(err error) error {
	e.lost = cmp.Or(e.lost, err)
	return e.lost
}

// openView opens the view, if the contents need one. There is no stream.
func (e *editor) openView() error {
	if e.view != nil || e.kept == 0 && (e.edited || e.current().Size() == 0) {
		return nil
	}
	view, err := codec.NewReaderAt(e.current(), e.current().Size(), e.options...)
	if err != nil {
		return err
	}
	if view.Size() != e.kept {
		return basefs.ErrChanged
	}
	e.view = view
	return nil
}

// read takes the kept bytes from view, which is the editor's or a clone of it.
func (e *editor) read(view *codec.ReaderAt, p []byte, offset int64) (done int, err error) {
	want := int(max(0, min(int64(len(p)), e.size-offset)))
	for done < want && err == nil {
		part, at := p[done:want], offset+int64(done)
		if !e.pages.empty() {
			part = part[:min(len(part), pageSize-int(at%pageSize))]
		}
		var got int
		got, err = e.readInPage(view, part, at)
		done += got
	}
	if done < len(p) {
		err = cmp.Or(err, io.EOF)
	}
	return done, err
}

// readInPage fills p, which lies within one page unless there are none. Zeros follow the contents.
func (e *editor) readInPage(view *codec.ReaderAt, p []byte, offset int64) (done int, err error) {
	if e.pages.has(offset / pageSize) {
		return e.pages.read(p, offset)
	}
	if offset < e.kept {
		done, err = view.ReadAt(p[:min(int64(len(p)), e.kept-offset)], offset)
		if err != nil || done == len(p) {
			return done, err
		}
	}
	inTail := min(offset+int64(done)-e.kept, int64(len(e.tail)))
	done += copy(p[done:], e.tail[inTail:])
	clear(p[done:])
	return len(p), nil
}

func (e *editor) write(p []byte, offset int64) (int, error) {
	if offset != e.size || e.stream == nil && !e.canStream() {
		return e.writePages(p, offset)
	}
	if e.stream == nil && len(e.tail)+len(p) < pageSize {
		// Kept here, small appends can be read back without ending a frame.
		e.tail = append(e.tail, p...)
	} else if e.losing(e.beginStream()) != nil {
		return 0, e.lost
	} else if _, err := e.stream.Write(p); err != nil {
		return 0, e.losing(err)
	}
	e.size += int64(len(p))
	return len(p), nil
}

// canStream reports that a stream could start without copying the file.
func (e *editor) canStream() bool {
	return e.pages.empty() && e.size == e.kept+int64(len(e.tail)) && !e.file.IsDeleted() && (!e.edited || e.kept == 0)
}

func (e *editor) writePages(p []byte, offset int64) (done int, err error) {
	for done < len(p) {
		at := offset + int64(done)
		if e.pages.full() && e.losing(e.makeRoom()) != nil {
			return done, e.lost
		}
		if err := e.settle(); err != nil {
			return done, err
		}
		part := p[done:min(len(p), done+pageSize-int(at%pageSize))]
		page, err := e.editPage(at/pageSize, len(part) == pageSize)
		if err != nil {
			return done, err
		}
		done += copy(page[at%pageSize:], part)
		e.edited = e.edited || at < e.kept
		e.size = max(e.size, offset+int64(done))
	}
	return done, nil
}

// editPage returns a page in memory. Unless the caller will overwrite it all,
// it holds the present bytes, and zeros past the end.
func (e *editor) editPage(index int64, overwrite bool) (*page, error) {
	if page := e.pages.inMemory[index]; page != nil {
		return page, nil
	}
	page := freePages.Get().(*page) // with any contents
	if !overwrite {
		if _, err := e.readInPage(e.view, page[:], index*pageSize); err != nil {
			return nil, err
		}
	}
	e.pages.put(index, page)
	return page, nil
}

// makeRoom moves the pages out of memory, in the cheapest way.
func (e *editor) makeRoom() error {
	if !e.edited && !e.file.IsDeleted() || e.kept <= int64(maxPages)*pageSize || len(e.pages.spills) == maxSpills {
		return e.beginStream()
	}
	return e.pages.spill(e.file, e.options)
}

// truncate follows settle, or for size 0 endStream.
func (e *editor) truncate(size int64) error {
	if last := size / pageSize; size < e.size && size%pageSize != 0 && e.pages.has(last) {
		page, err := e.editPage(last, false)
		if err != nil {
			return err
		}
		clear(page[size%pageSize:])
	}
	e.pages.dropFrom((size + pageSize - 1) / pageSize)
	e.edited = e.edited || size < e.kept
	e.size, e.kept = size, min(e.kept, size)
	e.tail = e.tail[:min(int64(len(e.tail)), size-e.kept)]
	return nil
}

// discard removes what the editor has put in the base.
func (e *editor) discard() {
	if s := e.stream; s != nil && s.to == e.file {
		e.file.UndoAppend(s.start)
	} else if s != nil && s.to != e.draft {
		s.to.Discard()
	}
	e.pages.discard()
	e.dropDraft()
}

func (e *editor) dropDraft() {
	if e.draft != nil {
		e.draft.Discard()
		e.draft = nil
	}
}
