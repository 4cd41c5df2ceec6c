package store

import (
	"cmp"
	"errors"
	"io"
	"syscall"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// These calls read and change a node's contents. Those are the editor's if there is one, and else the snapshot's.

// maxSize is ext4's limit too. Holes are stored as blocks of zeros, which takes
// time, so an absurd offset has to be refused.
const maxSize = 1 << 44

// atEnd is the offset of a write with O_APPEND.
const atEnd = -1

func (n *node) size() int64 {
	if n.editor != nil {
		return n.editor.size
	}
	return n.stored.size
}

// view returns the reader of the bytes that are in the base, or nil.
func (n *node) view() *codec.ReaderAt {
	if n.editor != nil {
		return n.editor.view
	}
	return n.stored.view
}

// isReadable reports that read needs no settle first.
func (n *node) isReadable(offset int64, size int) bool {
	if n.editor != nil {
		return n.editor.isReadable(offset, size)
	}
	return n.stored.view != nil || n.stored.size == 0
}

// settle makes all of the contents readable.
func (n *node) settle() error {
	switch {
	case n.err != nil || n.editor == nil && n.isReadable(0, 0):
		return n.err
	case n.editor != nil:
		return n.editor.settle()
	}
	return n.adopt()
}

// read takes the stored bytes from view, which is the node's or a clone of it.
func (n *node) read(view *codec.ReaderAt, p []byte, offset int64) (int, error) {
	switch {
	case n.editor != nil:
		return n.editor.read(view, p, offset)
	case n.stored.view == nil:
		return 0, io.EOF
	}
	return view.ReadAt(p, offset)
}

// edit notes a change, and returns the editor to make it with.
func (n *node) edit() *editor {
	if n.editor == nil {
		n.editor = newEditor(n.file, n.stored, n.table.options)
	}
	n.editor.modified = n.file.Now()
	n.editor.promised.Store(false)
	return n.editor
}

// prepare refuses to change a damaged file, as that would drop the intact
// blocks after the damage. A file that is only cut short has no such blocks, and may be changed.
func (n *node) prepare() error {
	if err := n.catchUp(); err != nil || n.editor != nil {
		return err
	}
	if err := n.stored.damage(); !errors.Is(err, io.ErrUnexpectedEOF) {
		return err
	}
	return nil
}

func (n *node) write(p []byte, offset int64) (int, error) {
	if err := n.prepare(); err != nil {
		return 0, err
	}
	if offset == atEnd {
		offset = n.size()
	}
	if offset > maxSize-int64(len(p)) {
		return 0, syscall.EFBIG
	}
	return n.edit().write(p, offset)
}

func (n *node) truncate(size int64) error {
	if size > maxSize {
		return syscall.EFBIG
	}
	if size == 0 { // a damaged file may be emptied too
		if err := cmp.Or(n.catchUp(), n.endStream()); err != nil {
			return err
		}
		return n.empty()
	}
	if err := cmp.Or(n.prepare(), n.settle()); err != nil {
		return err
	}
	return n.edit().truncate(size)
}

// endStream ends the frame that the editor may be in the middle of.
func (n *node) endStream() error {
	if n.editor == nil {
		return nil
	}
	return n.check(n.editor.endStream())
}

// commit makes the stored file hold the contents. With durable, the caller will sync it next.
func (n *node) commit(durable bool) error {
	e := n.editor
	if n.err != nil || e == nil || n.file.IsDeleted() {
		return n.err
	}
	before := n.file.Size()
	n.stored = snapshot{size: e.size}
	err := e.finish()
	if err == nil && e.draft != nil {
		if err = n.file.Replace(e.draft, e.change, e.oldBytes, durable); errors.Is(err, basefs.ErrBecameLog) {
			err = n.overwriteLog(e)
		}
	}
	if err := n.check(err); err != nil {
		return err
	}
	n.editor = nil
	n.grew(before, n.file.Size())
	if e.promised.Load() {
		n.file.SetTime(e.modified)
	}
	n.table.file(n, false)
	return nil
}
