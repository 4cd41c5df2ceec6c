package hzipfs

import (
	"io/fs"
	"path/filepath"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/names"
)

// Mkdir is like [os.Mkdir].
func (f *Fs) Mkdir(name string, perm fs.FileMode) error {
	return pathError("mkdir", name, f.add(name, fs.ModeDir, func(path string) error {
		return f.base.Mkdir(path, perm)
	}))
}

// MkdirAll is like [os.MkdirAll].
func (f *Fs) MkdirAll(name string, perm fs.FileMode) error {
	if info, err := f.Stat(name); err == nil && info.IsDir() {
		return nil
	} else if err == nil {
		return pathError("mkdir", name, syscall.ENOTDIR)
	}
	if parent, _ := filepath.Split(names.TrimSeparators(backend.TrimScheme(name))); len(parent) > len(filepath.VolumeName(name))+1 && filepath.ToSlash(parent) != "./" {
		if err := f.MkdirAll(parent[:len(parent)-1], perm); err != nil {
			return err
		}
	}
	err := f.Mkdir(name, perm)
	if err != nil { // it may end in ".", another caller may be quicker, or an SFTP server refuse the chmod
		if info, _, statErr := f.LstatIfPossible(name); statErr == nil && info.IsDir() {
			return nil
		}
	}
	return err
}

// add makes a directory or a link under a name that is free.
func (f *Fs) add(name string, kind fs.FileMode, create func(path string) error) error {
	f.tree.Lock()
	defer f.tree.Unlock()
	e, err := names.Resolve(f.base, names.TrimSeparators(name), names.KeepLastLink)
	switch {
	case err != nil:
		return err
	case e.Exists():
		return syscall.EEXIST
	case !kind.IsDir() && names.TrimSeparators(name) != name:
		return syscall.ENOENT
	}
	path, err := e.PlaceFor(false, kind)
	if err != nil {
		return err
	}
	return create(path)
}

// SymlinkIfPossible is like [os.Symlink], if the base has links. The target is
// stored as it is given, without a suffix.
func (f *Fs) SymlinkIfPossible(oldname, newname string) error {
	link := f.base.Symlinker()
	if link == nil {
		return linkError("symlink", oldname, newname, afero.ErrNoSymlink)
	}
	return linkError("symlink", oldname, newname, f.add(newname, fs.ModeSymlink, func(path string) error { return link(oldname, path) }))
}
