package store

import (
	"errors"
	"os"
	"strings"
	"sync"
	"weak"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/names"
	"github.com/hzip/hzip/codec"
)

// A Table finds the node of a stored file while anything uses it: by its path, or
// by its identity where that has been reached by another path.
type Table struct {
	base    *backend.Base
	options []codec.Option
	merging bool

	mu    sync.Mutex // taken after a node's, never before. It also guards each node's filing
	byKey map[backend.Key]*node
	byID  map[backend.ID]*node
	// listings are those that callers still hold, by their directory.
	listings map[backend.Key][]weak.Pointer[listing]
	// measured are the files that were measured last. A log takes long to measure, as each of its frames has a footer.
	measured map[backend.Key]*measured
}

// A filing is a node's place in the table.
type filing struct {
	key      backend.Key
	identity *backend.Info // nil until the file is open
	users    int
}

// NewTable returns a table for the files of base, which are coded with options.
// With merging, it merges the small frames of logs.
func NewTable(base *backend.Base, options []codec.Option, merging bool) *Table {
	return &Table{
		base: base, options: options, merging: merging,
		byKey: map[backend.Key]*node{}, byID: map[backend.ID]*node{},
		listings: map[backend.Key][]weak.Pointer[listing]{}, measured: map[backend.Key]*measured{},
	}
}

// Open opens the compressed file at path, or creates it if info is nil.
func (t *Table) Open(path string, info *backend.Info, how backend.Opening, write bool) (*Handle, error) {
	for {
		n := t.acquire(path, info)
		h := &Handle{node: n, writes: write, appends: write && how.Has(os.O_APPEND)}
		err := n.exclusively(func() error { return n.join(h, path, info, how) })
		if err == nil {
			return h, nil
		}
		t.release(n)
		if !errors.Is(err, errRetired) {
			return nil, err
		}
		t.forget(n)
	}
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
	if n := t.byKey[key]; n != nil || info == nil || !info.Can(backend.OnDisk) || info.ID() != (backend.ID{}) {
		return n
	}
	// A Windows disk gives no ID, and the file may be open under a name in another letter case.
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
		t.refile(n, "", nil)
	}
}

// refile puts a node under another key and identity. With "" and nil, it is no longer found.
func (t *Table) refile(n *node, key backend.Key, identity *backend.Info) {
	if t.byKey[n.key] == n {
		delete(t.byKey, n.key)
	}
	if n.identity != nil && t.byID[n.identity.ID()] == n {
		delete(t.byID, n.identity.ID())
	}
	n.key, n.identity = key, identity
	if key != "" {
		t.byKey[key] = n
	}
	if identity != nil && identity.ID() != (backend.ID{}) {
		t.byID[identity.ID()] = n
	}
}

// file puts a node where its file is now. A node that has lost its key gets one only if isAtKey vouches for it.
func (t *Table) file(n *node, isAtKey bool) {
	key, identity := n.file.Key(), n.file.Info()
	t.mu.Lock()
	defer t.mu.Unlock()
	if !isAtKey && t.byKey[key] != n {
		key = ""
	}
	t.refile(n, key, identity)
}

func (t *Table) forget(n *node) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.refile(n, "", nil)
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
