// Package store keeps the compressed files that are open, and tells plain sizes.
//
// All handles of a file share one node, which has up to three parts:
//
//	snapshot  the stored contents, as last seen
//	editor    the changes that are not committed yet, if there are any
//	log       the writes with O_APPEND, which go straight to the base
package store

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"sync"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/basefs"
)

var (
	// errRetired tells Open to start a new node. The old node goes on serving the handles that it has.
	errRetired     = errors.New("the node is out of date")
	errInterrupted = errors.New("an earlier call was cut short by a panic")
)

// A node is shared by all handles of a file.
type node struct {
	table *Table
	filing

	mu               sync.RWMutex
	file             *basefs.File // nil without handles
	handles, writers int
	appenders        []*Handle // the handles with O_APPEND
	err              error     // the error that lost the uncommitted changes. Every later call returns it

	stored snapshot
	editor *editor // nil without changes
	log    *log    // nil without appenders, or if the base cannot append
}

// exclusively runs do under the lock. A panic leaves the node failed, so that a
// deferred Close does not commit half a change.
func (n *node) exclusively(do func() error) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	returned := false
	defer func() {
		if !returned {
			n.err, n.stored.view = errInterrupted, nil
		} else if n.editor != nil {
			_ = n.check(n.editor.lost) // the caller gets that error from do
		}
	}()
	err := do()
	returned = true
	return err
}

// locked is exclusively for a call with a result.
func locked[T any](n *node, do func() (T, error)) (result T, err error) {
	err = n.exclusively(func() error {
		result, err = do()
		return err
	})
	return result, err
}

// join counts one more handle of the file at path, which it creates if info is nil. Only a writer may truncate.
func (n *node) join(h *Handle, path string, info *backend.Info, how backend.Opening) (err error) {
	switch {
	case n.err != nil || info == nil && n.handles > 0:
		return errRetired
	case info == nil:
		n.file, err = basefs.Create(n.table.base, path, how)
	case n.handles == 0:
		n.file = basefs.NewFile(n.table.base, path, info)
	default:
		err = n.recognize(path, info)
	}
	if err != nil {
		return err
	}
	n.handles++
	if h.writes {
		n.writers++
	}
	if err := n.prepareFor(h, info == nil, how); err != nil {
		if n.handles == 1 {
			n.discard()
		}
		_ = n.leave(h) // the first error is the one to tell
		return err
	}
	n.table.file(n, true)
	return nil
}

// prepareFor makes the file ready for a new handle.
func (n *node) prepareFor(h *Handle, isNew bool, how backend.Opening) (err error) {
	isFirst, empties := n.handles == 1, isNew || how.Has(os.O_TRUNC)
	if h.writes {
		err = n.file.AllowWrites(empties && !h.appends)
	} else if isFirst {
		err = n.file.Pin()
	}
	if err == nil && isFirst && !empties {
		err = n.lookFirst(h.appends, !how.Reads())
	}
	if err == nil && h.appends {
		n.appenders = append(n.appenders, h)
		err = n.openLog()
	}
	switch {
	case err != nil:
		return err
	case isNew && n.log != nil:
		n.startLog()
	case isNew:
		n.edit()
	case empties && isFirst:
		return n.empty()
	case empties:
		return n.truncate(0)
	case !isFirst && !h.appends:
		return n.catchUp()
	}
	return nil
}

// lookFirst refuses a file that is not hzip data. For an appender it reads only the start, and only if it may.
func (n *node) lookFirst(appends, writesOnly bool) error {
	n.stored.behind = true
	if n.file.GrowsInView() {
		if _, err := n.file.Refresh(false); err != nil {
			return err
		}
	}
	if !appends {
		return n.adopt()
	}
	if err := checkHeader(n.file); !writesOnly || !backend.Refuses(err) {
		return err
	}
	return nil
}

// recognize checks that the open file is the one that info describes.
func (n *node) recognize(path string, info *backend.Info) error {
	if n.writers == 0 && !info.Like(n.file.Info()) {
		return errRetired // the node's readers go on with the file that they opened
	}
	if n.writers > 0 {
		if err := n.notice(); err != nil {
			return err
		}
		if there, err := n.file.IsAt(path); !there {
			return cmp.Or(err, errRetired)
		}
	}
	if n.file.Key() != n.table.base.Key(path) {
		n.file.Moved(path)
	}
	return nil
}

// leave drops a handle. If the handle writes, leave commits.
func (n *node) leave(h *Handle) (err error) {
	n.handles--
	defer func() {
		if n.handles == 0 {
			err = cmp.Or(err, n.closeFile())
		}
	}()
	if !h.writes {
		return nil
	}
	n.writers--
	n.appenders = slices.DeleteFunc(n.appenders, func(other *Handle) bool { return other == h })
	err = cmp.Or(n.commit(false), n.closeUnusedLog())
	if n.writers == 0 && n.handles > 0 && err == nil {
		_ = n.notice() // so that recognize compares with the new file. The readers will meet any error
		_ = n.settle()
	}
	return err
}

func (n *node) closeFile() error {
	if view := n.view(); view != nil {
		view.Release()
	}
	n.discard()
	file := n.file
	n.file = nil
	return file.Close()
}

// check gives up all changes on an error, since the editor may have lost some.
// Readers go on with the stored file, if it is at hand.
func (n *node) check(err error) error {
	if err == nil || n.err != nil {
		return cmp.Or(n.err, err)
	}
	n.discard()
	n.err = err
	if n.handles > n.writers {
		if _, err := n.file.Refresh(false); err == nil {
			_ = n.adopt() // without a view they get the writers' error
		}
	}
	return err
}

// discard forgets the contents, and removes all that was not committed.
func (n *node) discard() {
	if n.editor != nil {
		n.editor.discard()
	}
	n.editor, n.stored = nil, snapshot{}
}
