package store

import (
	"errors"

	"github.com/hzip/hzip/afero/internal/basefs"
)

// commit makes the stored file hold the contents. With durable, the caller will
// sync it next.
func (n *node) commit(durable bool) error {
	if n.err != nil || n.file.IsDeleted() || !n.dirty {
		return n.err
	}
	before := n.file.Size()
	if err := n.check(n.writeOut(durable)); err != nil {
		return err
	}
	n.dirty = false
	n.truncation = truncation{}
	n.grew(before, n.file.Size())
	if n.promised.Swap(false) {
		n.file.SetTime(n.modified)
	}
	n.table.fileByID(n, n.file.Info())
	return nil
}

func (n *node) writeOut(durable bool) error {
	if n.edited {
		n.whole = nil
	}
	if n.edited || n.current().Size() == 0 || n.size != n.kept {
		if err := n.beginStream(); err != nil {
			return err
		}
	}
	if err := n.endStream(); err != nil || n.draft == nil {
		return err
	}
	err := n.file.Replace(n.draft, n.change, n.oldBytes, durable)
	if errors.Is(err, basefs.ErrBecameLog) {
		return n.overwriteLog()
	}
	if err != nil {
		return err
	}
	n.draft = nil
	n.view = nil
	n.change = basefs.Overwrite
	return nil
}
