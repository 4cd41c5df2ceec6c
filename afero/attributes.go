package hzipfs

import (
	"io/fs"
	"path/filepath"
	"time"

	"github.com/hzip/hzip/afero/internal/basefs"
)

// Stat is like [os.Stat]. It reads the plain size from the file's footer. That
// of a damaged file is the size of its intact start.
func (f *Fs) Stat(name string) (fs.FileInfo, error) {
	info, _, err := f.stat(name, followLinks)
	return info, pathError("stat", name, err)
}

// LstatIfPossible is like [os.Lstat], and reports whether the base has links.
func (f *Fs) LstatIfPossible(name string) (fs.FileInfo, bool, error) {
	info, links, err := f.stat(name, keepLastLink)
	return info, links, pathError("lstat", name, err)
}

func (f *Fs) stat(name string, mode linkMode) (fs.FileInfo, bool, error) {
	f.tree.RLock()
	defer f.tree.RUnlock()
	e, err := f.find(name, mode)
	if err != nil {
		return nil, e.links, err
	}
	if e.compressed {
		n := f.acquire(e.path)
		defer f.nodes.release(n)
		// A file that may not be read still has a mode and a time.
		if err := n.Measure(e.info); err != nil && !basefs.Refuses(err) {
			return nil, e.links, err
		}
	}
	return e.info.Named(filepath.Base(name)), e.links, nil
}

// Chmod is like [os.Chmod].
func (f *Fs) Chmod(name string, mode fs.FileMode) error {
	return pathError("chmod", name, f.change(name, false, func(path string) error { return f.base.Chmod(path, mode) }))
}

// Chown is like [os.Chown].
func (f *Fs) Chown(name string, uid, gid int) error {
	return pathError("chown", name, f.change(name, false, func(path string) error { return f.base.Chown(path, uid, gid) }))
}

// Chtimes is like [os.Chtimes].
func (f *Fs) Chtimes(name string, atime, mtime time.Time) error {
	set := func(path string) error { return f.base.Chtimes(path, atime, mtime) }
	return pathError("chtimes", name, f.change(name, true, set))
}

// change calls set while the file, if it is open, is not being replaced.
func (f *Fs) change(name string, commitFirst bool, set func(path string) error) error {
	f.tree.RLock()
	defer f.tree.RUnlock()
	e, err := f.find(name, followLinks)
	if err != nil {
		return err
	}
	if e.compressed {
		n := f.acquire(e.path)
		defer f.nodes.release(n)
		h := n.Hold()
		defer h.Release()
		if commitFirst {
			if err := h.Commit(); err != nil {
				return err
			}
		}
		defer h.Changed()
	}
	return set(e.path)
}
