package store

import (
	"errors"
	"os"
	"strings"
	"sync"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/names"
	"github.com/hzip/hzip/codec"
)

// A Table finds the node of a stored file while anything uses it: by its path, or
// by its identity where that has been reached by another path.
type Table struct {
	base     *backend.Base
	options  []codec.Option
	merging  bool
	listings listingTable
	sizes    sizeCache

	mu    sync.Mutex // taken after a node's, never before
	byKey map[backend.Key]*node
	byID  map[backend.ID]*node
}

// A filing is a node's place in the table, whose lock guards it.
type filing struct {
	key   backend.Key
	id    backend.ID
	users int
	// identity tells the file apart on a Windows disk, which gives no ID.
	identity *backend.Info
}

// NewTable returns a table for the files of base, which are coded with options.
// With merging, it merges the small frames of logs.
func NewTable(base *backend.Base, options []codec.Option, merging bool) *Table {
	return &Table{base: base, options: options, merging: merging, byKey: map[backend.Key]*node{}, byID: map[backend.ID]*node{}}
}

// Open opens the compressed file at path, or creates it if info is nil.
func (t *Table) Open(path string, info *backend.Info, how backend.Opening, write bool) (*Handle, error) {
	for {
		h := &Handle{node: t.acquire(path, info), writes: write, appends: write && how.Flag&os.O_APPEND != 0}
		if err := h.open(path, info, how); err == nil {
			return h, nil
		} else if !errors.Is(err, errRetired) {
			return nil, err
		}
		t.forget(h.node)
	}
}

func (h *Handle) open(path string, info *backend.Info, how backend.Opening) error {
	n, opened := h.node, false
	defer func() {
		if !opened {
			n.table.release(n)
		}
	}()
	err := n.exclusively(func() error { return n.join(h, path, info, how) })
	opened = err == nil
	return err
}

// acquire returns the node for a file, which the caller must release.
func (t *Table) acquire(path string, info *backend.Info) *node {
	key := t.base.Key(path)
	t.mu.Lock()
	defer t.mu.Unlock()
	n := t.find(key, info)
	if n == nil {
		n = &node{table: t, filing: filing{key: key}}
		t.byKey[key] = n
	}
	n.users++
	return n
}

func (t *Table) find(key backend.Key, info *backend.Info) *node {
	if info != nil {
		if n := t.byID[info.ID()]; n != nil {
			return n
		}
	}
	if n := t.byKey[key]; n != nil || info == nil || !info.IsOnDiskWithoutID() {
		return n
	}
	// The file may be open under a name in another letter case.
	for other, n := range t.byKey {
		if n.identity != nil && strings.EqualFold(string(other), string(key)) && info.IsSameFile(n.identity) {
			return n
		}
	}
	return nil
}

// lookup returns the node that a file may have.
func (t *Table) lookup(e names.Entry) *node {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.byKey)+len(t.byID) == 0 {
		return nil
	}
	return t.find(t.base.Key(e.Path), e.Info)
}

func (t *Table) release(n *node) {
	t.mu.Lock()
	defer t.mu.Unlock()
	n.users--
	if n.users == 0 {
		refile(t.byKey, n, &n.key, "")
		refile(t.byID, n, &n.id, backend.ID{})
	}
}

// refile moves n to the place to in index, or with the zero value to none.
func refile[K comparable](index map[K]*node, n *node, at *K, to K) {
	if index[*at] == n {
		delete(index, *at)
	}
	var none K
	*at = to
	if to != none && n.users > 0 {
		index[to] = n
	}
}

func (t *Table) fileByKey(n *node, key backend.Key) {
	t.mu.Lock()
	defer t.mu.Unlock()
	refile(t.byKey, n, &n.key, key)
}

func (t *Table) fileByID(n *node, info *backend.Info) {
	t.mu.Lock()
	defer t.mu.Unlock()
	var id backend.ID
	if info != nil {
		id = info.ID()
	}
	n.identity = info
	refile(t.byID, n, &n.id, id)
}

func (t *Table) forget(n *node) {
	t.fileByKey(n, "")
	t.fileByID(n, nil)
}

// under returns the nodes at or under e, with the rest of their paths.
func (t *Table) under(e names.Entry) map[*node]string {
	if !e.IsDir() {
		if n := t.lookup(e); n != nil && e.Compressed {
			return map[*node]string{n: ""}
		}
		return nil
	}
	top, nodes := t.base.Key(e.Path), map[*node]string{}
	t.mu.Lock()
	defer t.mu.Unlock()
	for key, n := range t.byKey {
		if rest, ok := t.base.Within(key, top); ok {
			nodes[n] = rest
		}
	}
	return nodes
}
