package store

import (
	"github.com/hzip/hzip/afero/internal/names"
	"github.com/hzip/hzip/afero/internal/paths"
)

// These calls keep open files in step with a change of a name or of attributes.
// Their argument do makes that change. No file may be opened meanwhile, except during Attributes.

// A held is an open file that waits while its name changes.
type held struct {
	*node
	rest string // of its path, after the entry that changes
}

// holding runs do with the open files at or under each entry locked. First it
// reads the sizes that have been promised from there.
func (t *Table) holding(entries []names.Entry, do func(files [][]held) error) error {
	files, seen := make([][]held, len(entries)), map[*node]bool{}
	for i, e := range entries {
		if !e.Exists() {
			continue
		}
		t.Settle(e)
		for n, rest := range t.under(e) {
			if !seen[n] {
				seen[n] = true
				n.mu.Lock()
				defer n.mu.Unlock()
				if n.handles == 0 || n.err != nil {
					continue
				}
				// A file that was moved from outside is still filed under its old path.
				if there, err := n.file.IsAt(paths.Join(e.Path, rest)); there || err != nil {
					files[i] = append(files[i], held{n, rest})
				}
			}
		}
	}
	return do(files)
}

// pin opens all that the handles need to go on once the name is gone. If that
// fails, so do their later calls.
func pin(files []held) {
	for _, h := range files {
		if h.stored.behind {
			_ = h.check(h.catchUp()) // settle returns the error
		}
		if h.check(h.settle()) == nil && h.view() != nil {
			holder := h.file
			if h.editor != nil {
				holder = h.editor.current()
			}
			_ = h.check(holder.Pin())
		}
	}
}

func (t *Table) unlinked(h held) {
	h.file.Unlinked()
	if h.editor != nil && h.editor.draft != nil {
		h.editor.draft.Unlink()
	}
	t.forget(h.node)
}

// Remove lets do remove e, and all that lies under it.
func (t *Table) Remove(e names.Entry, do func() error) error {
	return t.holding([]names.Entry{e}, func(files [][]held) error {
		pin(files[0])
		err := do()
		for _, h := range files[0] {
			if err == nil {
				t.unlinked(h)
			} else if there, statErr := h.file.IsAt(paths.Join(e.Path, h.rest)); !there && statErr == nil {
				t.unlinked(h)
			}
		}
		return err
	})
}

// Move lets do put from at path, in the place of to. It reports whether it did.
func (t *Table) Move(from, to names.Entry, path string, do func() (moved bool, err error)) error {
	return t.holding([]names.Entry{from, to}, func(files [][]held) error {
		for _, h := range files[0] {
			if err := h.commit(false); err != nil { // so that no draft is left behind
				return err
			}
		}
		pin(files[1])
		moved, err := do()
		if !moved {
			return err
		}
		for _, h := range files[1] {
			t.unlinked(h)
		}
		for _, h := range files[0] {
			h.file.Moved(paths.Join(path, h.rest))
			t.fileByKey(h.node, h.file.Key())
		}
		return err
	})
}

// Attributes lets do change the attributes of e, while it is not being replaced. With
// times, it commits first, so that nothing is left to touch them.
func (t *Table) Attributes(e names.Entry, times bool, do func() error) error {
	n := t.lookup(e)
	if n == nil || !e.Compressed {
		return do()
	}
	return n.exclusively(func() error {
		if n.handles == 0 || n.err != nil {
			return do()
		}
		if times {
			if err := n.commit(false); err != nil {
				return err
			}
		}
		defer n.file.RefreshAttributes()
		return do()
	})
}
