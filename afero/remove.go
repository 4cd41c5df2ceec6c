package hzipfs

import (
	"path/filepath"
	"syscall"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/afero/internal/names"
)

// Remove is like [os.Remove]. Open handles go on working, and do not bring the
// file back.
func (f *Fs) Remove(name string) error {
	f.tree.Lock()
	defer f.tree.Unlock()
	e, err := f.findNamed(name)
	if err == nil && e.isDir() {
		err = f.requireEmpty(e.path)
	}
	if err == nil {
		err = f.remove(e, f.base.Remove)
	}
	return pathError("remove", name, err)
}

// RemoveAll is like [os.RemoveAll].
func (f *Fs) RemoveAll(name string) error {
	f.tree.Lock()
	defer f.tree.Unlock()
	e, err := f.resolve(trimSeparators(name), keepLastLink)
	switch {
	case basefs.Missing(err) || err == nil && !e.exists():
		return nil
	case err != nil:
	case filepath.Base(name) == "." && name != "":
		err = syscall.EINVAL
	case e.isDir():
		err = f.remove(e, f.base.RemoveAll)
	default:
		err = f.remove(e, f.base.Remove)
	}
	return pathError("removeall", name, err)
}

// findNamed returns the entry that is to lose its name, which is never what a
// link leads to.
func (f *Fs) findNamed(name string) (entry, error) {
	trimmed := trimSeparators(name)
	e, err := f.find(trimmed, keepLastLink)
	switch {
	case err != nil:
	case e.name == "":
		err = syscall.EINVAL
	case trimmed != name && !e.isDir():
		err = syscall.ENOTDIR
	}
	return e, err
}

// requireEmpty clears away the temporary files that a crash left in a directory.
func (f *Fs) requireEmpty(dir string) error {
	file, err := f.base.Open(dir)
	if basefs.Refuses(err) {
		return nil // it may still be removed, and a base with permissions checks for itself
	} else if err != nil {
		return err
	}
	infos, err := file.Readdir(-1)
	if _ = file.Close(); err != nil { // it was only read
		return err
	}
	for _, info := range infos {
		if names.Read(info.Name(), basefs.Snapshot(info).Bits).Name != "" {
			return syscall.ENOTEMPTY
		}
	}
	for _, info := range infos {
		if err := f.base.Remove(filepath.Join(dir, info.Name())); err != nil {
			return err
		}
	}
	return nil
}

func (f *Fs) remove(e entry, remove func(path string) error) error {
	held := f.hold(e)
	defer release(held)
	for _, h := range held {
		h.Pin()
	}
	// The hidden files go first, so that no failure can uncover one.
	err := f.removeEach(e.hidden)
	if err == nil {
		err = remove(e.path)
	}
	for _, h := range held {
		gone := err == nil
		if !gone {
			_, statErr := f.base.Stat(filepath.Join(e.path, h.rest))
			gone = basefs.Missing(statErr)
		}
		if gone {
			f.unlinked(h)
		}
	}
	return err
}

func (f *Fs) removeEach(paths []string) error {
	for _, path := range paths {
		if err := f.base.Remove(path); err != nil {
			return err
		}
	}
	return nil
}
