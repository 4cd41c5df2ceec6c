package hzipfs

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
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
	if parent, _ := filepath.Split(trimSeparators(name)); len(parent) > len(filepath.VolumeName(name))+1 {
		if err := f.MkdirAll(parent[:len(parent)-1], perm); err != nil {
			return err
		}
	}
	err := f.Mkdir(name, perm)
	if os.IsExist(err) { // it ends in ".", or another caller was quicker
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
	e, err := f.resolve(trimSeparators(name), keepLastLink)
	switch {
	case err != nil:
		return err
	case e.exists():
		return syscall.EEXIST
	case !kind.IsDir() && trimSeparators(name) != name:
		return syscall.ENOENT
	}
	path, err := e.placeFor(false, kind)
	if err != nil {
		return err
	}
	return create(path)
}

// trimSeparators drops those at the end, unless they are a root.
func trimSeparators(name string) string {
	if trimmed := strings.TrimRightFunc(name, isSeparator); trimmed != filepath.VolumeName(name) {
		return trimmed
	}
	return name
}
