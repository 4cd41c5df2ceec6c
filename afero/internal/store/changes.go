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

// hold locks the open files at or under e, and adds their nodes to taken. First it reads the sizes that have been promised from there.
func (t *Table) hold(e names.Entry, taken map[*node]bool) (files []held) {
	if !e.Exists() {
		return nil
	}
	t.Settle(e)
	for n, rest := range t.under(e) {
		if taken[n] {
			continue
		}
		n.mu.Lock()
		taken[n] = true
		// A file that was moved from outside is still filed under its old path.
		if h := (held{n, rest}); n.handles > 0 && n.err == nil && h.mayBeUnder(e) {
			files = append(files, h)
		}
	}
	return files
}

func (h held) mayBeUnder(e names.Entry) bool {
	there, err := h.file.IsAt(paths.Join(e.Path, h.rest))
	return there || err != nil
}

// pin opens all that the handles need to go on once the name is gone. If that fails, so do their later calls.
func (n *node) pin() {
	if n.stored.behind {
		_ = n.check(n.catchUp()) // settle returns the error
	}
	holder := n.file
	if n.check(n.settle()) == nil && n.editor != nil {
		holder = n.editor.current()
	}
	if n.view() != nil {
		_ = n.check(holder.Pin())
	}
}

// Replace lets do put from at path, in the place of to and of all that lies under it.
// If from does not exist, that is a removal. do reports whether it has made the change.
func (t *Table) Replace(to, from names.Entry, path string, do func() (done bool, err error)) error {
	taken := map[*node]bool{}
	defer func() {
		for n := range taken {
			n.mu.Unlock()
		}
	}()
	moving, going := t.hold(from, taken), t.hold(to, taken)
	for _, h := range moving {
		if err := h.commit(false); err != nil { // so that no draft is left behind
			return err
		}
	}
	for _, h := range going {
		h.pin()
	}
	done, err := do()
	for _, h := range going {
		if done || !h.mayBeUnder(to) {
			h.file.Unlinked()
			if h.editor != nil && h.editor.draft != nil {
				h.editor.draft.Unlink()
			}
			t.forget(h.node)
		}
	}
	for _, h := range moving {
		if done {
			h.file.Moved(paths.Join(path, h.rest))
			t.file(h.node, true)
		}
	}
	return err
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
		if times && n.commit(false) != nil {
			return n.err
		}
		defer n.file.RefreshAttributes()
		return do()
	})
}
