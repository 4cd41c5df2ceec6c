package hzipfs

import (
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Rename is like [os.Rename]. It moves the stored file and does not code it again.
func (f *Fs) Rename(oldname, newname string) error {
	f.tree.Lock()
	defer f.tree.Unlock()
	return linkError("rename", oldname, newname, f.rename(oldname, newname))
}

func (f *Fs) rename(oldname, newname string) error {
	// The kernel looks for both directories before it looks for the file.
	if _, err := f.resolve(trimSeparators(oldname), keepLastLink); err != nil {
		return err
	}
	to, err := f.resolve(trimSeparators(newname), keepLastLink)
	if err != nil {
		return err
	}
	from, err := f.findNamed(oldname)
	if err != nil {
		return err
	}
	if to.exists() && to.name != from.name && strings.EqualFold(to.path, from.path) {
		if same, _ := to.info.Same(from.info); same {
			to.info, to.hidden = nil, nil // the base ignores letter case, and only that changes
		}
	}
	itself := to.exists() && f.keyOf(to.path) == f.keyOf(from.path)
	_, inside := f.keyOf(to.dir).within(f.keyOf(from.path))
	switch {
	case to.isDir() && (!itself || oldname == newname):
		return syscall.EEXIST
	case !from.isDir() && trimSeparators(newname) != newname:
		return syscall.ENOTDIR
	case itself:
		return nil
	case from.isDir() && inside:
		return syscall.EINVAL
	case from.isDir() && to.exists():
		return syscall.ENOTDIR
	}
	path, err := to.placeFor(from.compressed, from.info.Bits)
	if err != nil {
		return err
	}
	return f.move(from, to, path)
}

// move puts from at path, which is one of to's places.
func (f *Fs) move(from, to entry, path string) error {
	moving, replaced := f.hold(from), f.hold(to)
	defer release(slices.Concat(moving, replaced))
	for _, h := range moving {
		if err := h.Commit(); err != nil {
			return err
		}
	}
	for _, h := range replaced {
		h.Pin()
	}
	if err := f.base.Rename(from.path, path); err != nil {
		return err
	}

	if to.exists() && to.path != path {
		// The old file is in another form, and may outrank the new one.
		if err := f.base.Remove(to.path); err != nil && f.base.Rename(path, from.path) == nil {
			return err
		} else if err != nil {
			f.moved(moving, path)
			return err
		}
	}
	for _, h := range replaced {
		f.unlinked(h)
	}
	f.moved(moving, path)
	hidden := slices.DeleteFunc(slices.Concat(from.hidden, to.hidden), func(p string) bool { return p == path })
	return f.removeEach(hidden)
}

func (f *Fs) moved(held []heldNode, to string) {
	for _, h := range held {
		path := filepath.Join(to, h.rest)
		h.Moved(path)
		f.nodes.move(h.node, f.keyOf(path))
	}
}
