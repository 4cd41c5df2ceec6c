package basefs

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"syscall"
	"time"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
)

// ErrLower is Remove's error for a file that a union can only shadow.
var ErrLower = fmt.Errorf("it is in a read-only layer: %w", syscall.EPERM)

// These calls do the same on every base.

func (b *FS) Mkdir(path string, perm fs.FileMode) error { return b.fs.Mkdir(path, perm) }
func (b *FS) Chmod(path string, mode fs.FileMode) error { return b.fs.Chmod(path, mode) }
func (b *FS) Chown(path string, uid, gid int) error     { return b.fs.Chown(path, uid, gid) }
func (b *FS) Chtimes(path string, atime, mtime time.Time) error {
	return b.fs.Chtimes(path, atime, mtime)
}

// Remove removes a file or an empty directory that has just been looked up.
func (b *FS) Remove(path string, isDir bool) error {
	err := b.fs.Remove(path)
	if err == nil && isDir && b.stack.Is(backend.KeepsFolderKey) {
		if err := b.fs.RemoveAll(path); err != nil && !Missing(err) {
			return err
		}
		if left, _ := b.List(path); len(left) > 0 { // a server may hide empty directories
			return syscall.ENOTEMPTY
		}
		return nil
	}
	if !Missing(err) {
		return err
	}
	// A union says so for a file that only one of its layers had.
	search := b.Search(path)
	search.Thorough = true
	_, err = search.Lookup(path)
	if Missing(err) {
		return nil
	}
	return cmp.Or(err, ErrLower)
}

// RemoveAll removes a directory. Some bases do nothing there and report success.
func (b *FS) RemoveAll(path string) error {
	if err := b.fs.RemoveAll(path); err != nil && !Missing(err) {
		return err
	}
	entries, err := b.List(path)
	if Missing(err) {
		return nil
	}
	for _, e := range entries {
		if inside := paths.Join(path, e.BaseName); e.IsDir() {
			err = cmp.Or(err, b.RemoveAll(inside))
		} else {
			err = cmp.Or(err, b.Remove(inside, false))
		}
	}
	if err != nil {
		return err
	}
	return b.Remove(path, true)
}

// Rename moves from to to, in the place of the file there if occupied is set.
func (b *FS) Rename(from, to string, occupied bool) error {
	err := b.fs.Rename(from, to)
	if err == nil || !occupied || !b.stack.Has(backend.RenameKeepsOld) || Refuses(err) || Missing(err) {
		return err
	}
	// The old file steps aside first.
	for _, aside := range []string{b.names.Spare(to), paths.Beside(to, b.names.Temp())} {
		if aside == "" || b.isTaken(aside) || b.fs.Rename(to, aside) != nil {
			continue
		}
		if err := b.fs.Rename(from, to); err == nil {
			return b.fs.Remove(aside)
		} else if undoErr := b.fs.Rename(aside, to); undoErr != nil {
			return errors.Join(Cause(err), fmt.Errorf("the old file is now %s", filepath.Base(aside)))
		}
		break
	}
	return err
}

func (b *FS) isTaken(path string) bool {
	_, err := b.fs.Stat(path)
	return !Missing(err)
}
