package hzipfs

import (
	"sync"

	"github.com/hzip/hzip/afero/internal/store"
)

// A nodeTable finds the node of a stored file while anything uses it.
type nodeTable struct {
	mu    sync.Mutex
	byKey map[key]*node
}

type node struct {
	*store.Node
	// The table's lock guards these.
	key   key
	users int
}

// acquire returns the node for path, which the caller must release.
func (f *Fs) acquire(path string) *node {
	t, k := &f.nodes, f.keyOf(path)
	t.mu.Lock()
	defer t.mu.Unlock()
	n := t.byKey[k]
	if n == nil {
		if t.byKey == nil {
			t.byKey = map[key]*node{}
		}
		n = &node{Node: store.New(f.base, path, f.codec), key: k}
		t.byKey[k] = n
	}
	n.users++
	return n
}

func (t *nodeTable) release(n *node) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if n.users--; n.users == 0 && t.byKey[n.key] == n {
		delete(t.byKey, n.key)
	}
}

// move files n under another key, or with "" under none.
func (t *nodeTable) move(n *node, k key) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.byKey[n.key] == n {
		delete(t.byKey, n.key)
	}
	if n.key = k; k != "" && n.users > 0 {
		t.byKey[k] = n
	}
}

func (t *nodeTable) get(k key) *node {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.byKey[k]
}

// A heldNode is an open file that waits while its name changes.
type heldNode struct {
	store.Hold
	node *node
	rest string // of its path, after the entry that changes
}

// hold stops the open files at or under e, and settles the sizes that listings
// have yet to read from there. The caller has the tree to itself.
func (f *Fs) hold(e entry) (held []heldNode) {
	if !e.exists() {
		return nil
	}
	f.settleListings(e)
	top := f.keyOf(e.path)
	f.nodes.mu.Lock()
	if n := f.nodes.byKey[top]; n != nil {
		held = append(held, heldNode{node: n})
	} else if e.isDir() {
		for k, n := range f.nodes.byKey {
			if rest, ok := k.within(top); ok {
				held = append(held, heldNode{node: n, rest: rest})
			}
		}
	}
	f.nodes.mu.Unlock()
	for i := range held {
		held[i].Hold = held[i].node.Hold()
	}
	return held
}

func release(held []heldNode) {
	for _, h := range held {
		h.Release()
	}
}

func (f *Fs) unlinked(h heldNode) {
	h.Unlinked()
	f.nodes.move(h.node, "")
}
