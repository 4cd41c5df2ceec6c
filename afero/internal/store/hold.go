package store

// A Hold keeps a node still while its name or attributes change in the base.
type Hold struct{ n *Node }

// Hold locks the node until Release.
func (n *Node) Hold() Hold {
	n.mu.Lock()
	return Hold{n}
}

// Release ends the hold.
func (h Hold) Release() { h.n.mu.Unlock() }

// Commit writes out the changes, so that none is left to touch the file's time
// or lie in its old directory. An earlier failure is its handles' to report.
func (h Hold) Commit() error {
	if h.n.writers == 0 || h.n.err != nil {
		return nil
	}
	return h.n.commit(false)
}

// Pin opens all that the handles need to go on once the name is gone. If that
// fails, they do.
func (h Hold) Pin() {
	if h.n.handles > 0 && h.n.err == nil {
		_ = h.n.check(h.n.settle())
	}
}

// Changed notes a change of attributes as the node's own.
func (h Hold) Changed() {
	if h.n.handles == 0 {
		return
	}
	if now, err := h.n.requireUnchanged(); err == nil {
		h.n.seen = now
	}
}

// Moved gives the file's new path.
func (h Hold) Moved(path string) {
	h.n.path = path
	if h.n.handles > 0 && h.n.err == nil {
		_ = h.n.look() // where renaming copies, it is another file
	}
}

// Unlinked says that the file has lost its name. Nothing reaches that name again.
func (h Hold) Unlinked() {
	n := h.n
	n.unlinked = true
	_ = n.closeOut() // nothing was written to it
	n.remove(n.draft)
	for _, s := range n.pages.spills {
		n.remove(s.temp)
	}
}
