package store

import (
	"cmp"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/hzip/hzip/afero/internal/basefs"
)

const modeBits = fs.ModePerm | fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky

// Sync commits, and asks the base to make the file durable.
func (n *Node) Sync() error {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.commit(true)
}

// commit makes the file at path hold the contents.
func (n *Node) commit(sync bool) error {
	if n.err != nil || n.unlinked {
		return n.err
	}
	if n.edited || n.stored == 0 || n.size != n.kept {
		if err := n.check(n.beginStream()); err != nil {
			return err
		}
	}
	return n.check(n.finish(sync))
}

func (n *Node) finish(sync bool) (err error) {
	switch {
	case n.stream != nil:
		err = n.endStream(sync)
	case sync && n.draft == nil:
		err = n.syncStored()
	}
	if err == nil && n.out != nil {
		err = cmp.Or(n.closeOut(), n.look()) // closing changes the time on some bases
	}
	if err == nil && n.draft != nil {
		err = n.publish(sync)
	}
	n.dirty = n.dirty && err != nil
	return err
}

// syncStored syncs a file that has no new bytes, but may have unsynced ones.
func (n *Node) syncStored() error {
	file, err := n.base.Open(n.path)
	if err == nil {
		err = cmp.Or(file.Sync(), file.Close())
	}
	if errors.Is(err, fs.ErrPermission) && n.writers > 0 && (n.out != nil || n.openOut() == nil) {
		return n.out.Sync() // Windows wants a handle that may write
	}
	return err
}

// publish renames the draft over the file.
func (n *Node) publish(sync bool) error {
	old, err := n.requireUnchanged()
	if err != nil {
		return err
	}
	if err := n.copyAttributes(n.pathOf(n.draft), old); err != nil {
		return err
	}
	n.closeView()
	if err := n.base.Rename(n.pathOf(n.draft), n.path); err != nil {
		return err
	}
	if n.draft = nil; sync {
		// Many bases cannot sync a directory, so a failure says nothing.
		if dir, err := n.base.Open(filepath.Dir(n.path)); err == nil {
			_, _ = dir.Sync(), dir.Close()
		}
	}
	return n.look()
}

// copyAttributes makes no call that it does not need, as some bases fail them.
func (n *Node) copyAttributes(path string, old *basefs.Info) error {
	draft, err := basefs.Stat(n.base, path)
	if err != nil {
		return err
	}
	mode := old.Bits & modeBits
	uid, gid := old.Owner()
	if draftUID, draftGID := draft.Owner(); (draftUID != uid || draftGID != gid) && n.base.Chown(path, uid, gid) != nil {
		mode &^= fs.ModeSetuid
		if n.base.Chown(path, draftUID, gid) != nil { // another group gets no more than everyone
			mode = mode&^(fs.ModeSetgid|0o070) | mode&(mode<<3)&0o070
		}
	}
	if draft.Bits&modeBits == mode {
		return nil
	}
	if err := n.base.Chmod(path, mode); draft.Bits&0o077&^mode != 0 {
		return err // the draft is open to more users than the file was
	}
	return nil
}
