// Package store keeps the contents of one compressed file while it is open.
//
// The contents are layers, of which the topmost that has a byte wins:
//
//	pages  edited stretches, in memory or spilled to temporary files
//	tail   a few appended bytes
//	view   the first kept bytes of the stored file
//
// and zeros beyond those. A stream writes the layers out: to the end of the
// stored file if nothing in that has changed, and else to a draft, which a
// commit renames over it. Sequential writes go straight into the stream.
package store

import (
	"cmp"
	"errors"
	"io/fs"
	"sync"
	"time"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// ErrRetired is Open's answer if the node's handles must keep it to themselves.
var ErrRetired = errors.New("the node is out of date")

var errChanged = errors.New("the stored file was changed from outside while it was open")

// A Node is shared by all handles of a file, and is safe for concurrent use.
type Node struct {
	base    afero.Fs
	options []codec.Option

	mu               sync.RWMutex
	path             string
	unlinked         bool         // path no longer leads to this file
	seen             *basefs.Info // the file at path, when last looked at
	handles, writers int
	err              error // has cost the changes since the last commit

	contents
	output
}

type contents struct {
	draft  *temp // stands in for the file at path until the next commit
	stored int64 // the size of the draft or, without one, of the file
	view   *view // of the same; nil until it is needed

	size, kept int64
	tail       []byte
	pages      overlay

	dirty    bool // differs from the file at path
	edited   bool // the view is no longer the start of the contents
	modified time.Time
}

// New returns a node for the stored file at path, which it does not touch yet.
func New(base afero.Fs, path string, options []codec.Option) *Node {
	return &Node{base: base, path: path, options: options}
}

// Create makes the stored file, and counts one writing handle.
func (n *Node) Create(perm fs.FileMode) (err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.handles > 0 {
		return ErrRetired
	}
	out, err := basefs.Create(n.base, n.path, perm)
	if err != nil {
		return err
	}
	if n.seen, err = basefs.Stat(n.base, n.path); err != nil {
		_, _ = out.Close(), n.base.Remove(n.path) // the first error is the one to tell
		return err
	}
	n.out, n.dirty, n.modified, n.handles, n.writers = out, true, n.seen.Modified, 1, 1
	return nil
}

// Open counts one more handle of an existing file. Only a writer may truncate.
func (n *Node) Open(write, truncate bool) (err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.err != nil {
		return ErrRetired
	}
	defer func() {
		if err != nil && n.writers == 0 {
			_ = n.closeOut() // nothing was written to it
		}
	}()
	if write && n.out == nil {
		// This asks for permission, and makes a union file system copy the file up.
		if err := n.openOut(); basefs.Refuses(err) {
			return err
		}
	}
	if err := n.join(truncate); err != nil {
		return err
	}
	if n.handles++; write {
		n.writers++
	}
	return nil
}

func (n *Node) join(truncate bool) error {
	switch {
	case n.writers > 0 && truncate:
		return n.truncate(0)
	case n.writers > 0:
		return n.catchUp()
	}
	now, err := basefs.Stat(n.base, n.path)
	switch {
	case err != nil:
		return err
	case n.handles > 0 && (n.differs(now) || !now.Modified.Equal(n.seen.Modified)):
		return ErrRetired // its readers go on with the file that they opened
	case truncate:
		n.seen = now
		n.touch()
		n.size, n.kept, n.edited = 0, 0, true
	case n.handles == 0:
		return n.adopt(now)
	}
	return nil
}

// differs reports that another writer has been at the file.
func (n *Node) differs(now *basefs.Info) bool {
	same, known := now.Same(n.seen)
	return known && !same || now.Bytes != n.seen.Bytes
}

// catchUp takes in what other processes did, unless there are changes to lose.
func (n *Node) catchUp() error {
	if n.dirty || n.unlinked {
		return nil
	}
	now, err := basefs.Stat(n.base, n.path)
	if err != nil || !n.differs(now) {
		return err
	}
	_ = n.closeOut() // it may be the old file's, and nothing was written to it
	return n.adopt(now)
}

// adopt makes the file at path the contents.
func (n *Node) adopt(now *basefs.Info) error {
	v, err := openView(n.base, n.path, wholeFile, n.options)
	if err != nil {
		return err
	}
	if v.Size() == 0 && errors.Is(v.Err(), codec.ErrHeader) {
		v.close()
		return v.Err()
	}
	n.closeView()
	n.seen, n.contents = now, contents{stored: v.stored, view: v, size: v.Size(), kept: v.Size()}
	return nil
}

// Close drops a handle. That of a writer commits.
func (n *Node) Close(write bool) (err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.handles--; write {
		err = n.commit(false)
		n.writers--
	}
	if n.handles == 0 {
		n.discard()
		n.closeView()
		n.contents = contents{}
	} else if write && n.writers == 0 && err == nil {
		_ = n.load() // while the name still leads here; a reader will meet any error
	}
	return err
}

// Err returns the failure that has ended writing, if any.
func (n *Node) Err() error {
	n.mu.RLock()
	defer n.mu.RUnlock()
	return n.err
}

// check gives up all changes on an error, since the stream may have lost some.
// Readers go on with the stored file, if it is at hand.
func (n *Node) check(err error) error {
	if err == nil || n.err != nil {
		return cmp.Or(n.err, err)
	}
	if n.draft != nil {
		n.closeView()
	}
	n.discard()
	n.err, n.contents = err, contents{view: n.view}
	if n.view != nil {
		n.size, n.kept = n.view.Size(), n.view.Size()
	}
	return err
}

// discard removes all that was not committed.
func (n *Node) discard() {
	n.abandonStream()
	n.dropPages()
	if n.draft != nil {
		n.closeView()
		n.remove(n.draft)
		n.draft = nil
	}
}
