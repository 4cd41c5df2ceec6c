// Package store keeps the compressed files that are open, and tells plain sizes.
//
// A file's contents are layers, of which the topmost that has a byte wins:
//
//	pages  edited stretches, in memory or spilled to temporary files
//	tail   a few appended bytes
//	view   the first kept bytes of the stored file
//
// and zeros beyond those. A stream writes the layers out: to the end of the
// stored file if nothing in that has changed, and else to a draft, with which a
// commit replaces it. Sequential writes go straight into the stream.
//
// Writes with O_APPEND pass the layers by: see log.go.
package store

import (
	"cmp"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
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
	err              error // the error that lost the uncommitted changes. Every later call returns it
	// promised says that a caller has been told modified, which the file must then keep.
	promised atomic.Bool

	contents
	output
	logging
}

type contents struct {
	draft  *basefs.File    // stands in for the file until the next commit
	change basefs.Change   // that the draft makes
	view   *codec.ReaderAt // of the draft or, without one, of the file; nil until it is needed
	whole  *wholeView      // the last view of the file that had no fault, or nil
	// behind says that the file has changed, or has not been looked at. Until catchUp,
	// the view and the sizes describe only its earlier bytes.
	behind bool

	truncation // the last truncation to size 0, until it is committed

	size, kept int64
	tail       []byte
	pages      overlay

	dirty    bool // the contents differ from the stored file
	edited   bool // the view is no longer the start of the contents
	modified time.Time
}

// exclusively runs do under the lock. A panic leaves the node failed, so that a
// deferred Close does not commit half a change.
func (n *node) exclusively(do func() error) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	returned := false
	defer func() {
		if !returned {
			n.err, n.view = errInterrupted, nil
		}
	}()
	err := do()
	returned = true
	return err
}

// create makes the stored file, and counts one writing handle.
func (n *node) create(path string, how backend.Opening) (err error) {
	if n.handles > 0 || n.err != nil {
		return errRetired
	}
	if n.file, err = basefs.Create(n.table.base, path, how); err != nil {
		return err
	}
	n.touch()
	n.handles, n.writers = 1, 1
	return nil
}

// join counts one more handle of the file at path. Only a writer may truncate.
func (n *node) join(path string, info *backend.Info, h *Handle, truncate bool) (err error) {
	switch {
	case n.err != nil:
		return errRetired
	case n.handles == 0:
		n.file = basefs.NewFile(n.table.base, path, info)
		defer func() {
			if n.handles == 0 {
				_ = n.closeFile() // nothing was written to it
			}
		}()
		err = n.openFirst(h, truncate)
	default:
		err = n.openAgain(path, info, h, truncate)
	}
	if err != nil {
		return err
	}
	n.handles++
	if h.writes {
		n.writers++
	}
	return nil
}

// openFirst prepares a file that has no handle yet.
func (n *node) openFirst(h *Handle, truncate bool) (err error) {
	if h.writes {
		err = n.file.AllowWrites(truncate && !h.appends)
	} else {
		err = n.file.Pin()
	}
	if err != nil {
		return err
	}
	if truncate {
		if !h.appends { // a log is emptied when it is added
			err = n.noteTruncation()
		}
		n.touch()
		n.edited = true
		return err
	}
	n.behind = true
	if n.file.GrowsInView() {
		if _, err := n.file.Refresh(); err != nil {
			return err
		}
	}
	if h.appends {
		return h.checkLog()
	}
	return n.adopt()
}

// openAgain prepares an open file for one more handle.
func (n *node) openAgain(path string, info *backend.Info, h *Handle, truncate bool) error {
	if err := n.recognize(path, info); err != nil {
		return err
	}
	if h.writes {
		if err := n.file.AllowWrites(truncate && !h.appends); err != nil {
			return err
		}
	}
	switch {
	case truncate:
		return n.truncate(0)
	case h.appends:
		return nil
	}
	return n.catchUp()
}

// checkLog refuses a file that is not hzip data. One that may not be read serves a handle that only writes.
func (h *Handle) checkLog() error {
	err := checkHeader(h.node.file)
	if h.writesOnly && backend.Refuses(err) {
		return nil
	}
	return err
}

// recognize checks that the open file is the one that info describes.
func (n *node) recognize(path string, info *backend.Info) error {
	if n.writers == 0 && !info.Like(n.file.Info()) {
		return errRetired // its readers go on with the file that they opened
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
			n.discard()
			err = cmp.Or(err, n.closeFile())
		}
	}()
	if !h.writes {
		return nil
	}
	n.writers--
	err = cmp.Or(n.commit(false), n.dropAppender(h))
	if n.writers == 0 && n.handles > 0 && err == nil {
		_ = n.notice() // so that recognize compares with the new file. The readers will meet any error
		_ = n.load()
	}
	return err
}

func (n *node) closeFile() error {
	if n.view != nil {
		n.view.Release()
	}
	file := n.file
	n.file, n.contents = nil, contents{}
	return file.Close()
}

// check gives up all changes on an error, since the stream may have lost some.
// Readers go on with the stored file, if it is at hand.
func (n *node) check(err error) error {
	if err == nil || n.err != nil {
		return cmp.Or(n.err, err)
	}
	n.discard()
	n.err, n.contents = err, contents{}
	if n.handles > n.writers {
		if _, err := n.file.Refresh(); err == nil {
			_ = n.adopt() // without a view they get the writers' error
		}
	}
	return err
}

// discard removes all that was not committed.
func (n *node) discard() {
	switch {
	case n.to == n.file:
		n.file.UndoAppend(n.start)
	case n.to != nil && n.to != n.draft:
		n.to.Discard()
	}
	n.output = output{}
	n.dropPages()
	n.dropDraft()
}

func (n *node) dropDraft() {
	if n.draft != nil {
		n.draft.Discard()
		n.draft, n.view = nil, nil
	}
}
