package backend

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"

	"github.com/hzip/hzip/afero/internal/paths"
)

// These calls need no mending.

func (b *Base) Mkdir(path string, perm fs.FileMode) error { return b.given.Mkdir(path, perm) }
func (b *Base) Chmod(path string, mode fs.FileMode) error { return b.given.Chmod(path, mode) }
func (b *Base) Chown(path string, uid, gid int) error     { return b.given.Chown(path, uid, gid) }
func (b *Base) Chtimes(path string, atime, mtime time.Time) error {
	return b.given.Chtimes(path, atime, mtime)
}

// These calls go through the wrappers. Stat follows links, and Lookup does not.

func (b *Base) Stat(path string) (*Info, error)             { return b.fs().Stat(path, false) }
func (b *Base) Lookup(path string) (*Info, error)           { return b.fs().Stat(path, true) }
func (b *Base) OpenDir(path string) (*Handle, error)        { return b.fs().Open(path, Opening{}) }
func (b *Base) Rename(from, to string, replaces bool) error { return b.fs().Rename(from, to, replaces) }
func (b *Base) ListedPath(path string) string               { return b.fs().ListedPath(path) }

// ModeBits are the bits that Chmod sets.
const ModeBits = fs.ModePerm | fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky

// Open opens the file that found describes, or creates it if found is nil.
func (b *Base) Open(path string, found *Info, how Opening) (*Handle, error) {
	if how.Has(os.O_TRUNC) && !how.Writes() { // as on Linux, whatever the base
		how.Flag |= os.O_RDWR
	}
	if found == nil {
		how.Flag = how.Flag&^os.O_TRUNC | os.O_CREATE | os.O_EXCL
	} else {
		how.Flag &^= os.O_CREATE | os.O_EXCL
		how.Perm = found.Bits & ModeBits // some bases apply the mode to any file
		how.Found = found
	}
	return b.fs().Open(path, how)
}

// ErrLower is Remove's error for a file that a union can only shadow.
var ErrLower = fmt.Errorf("it is in a read-only layer: %w", syscall.EPERM)

// Remove removes a file or an empty directory that has just been looked up.
func (b *Base) Remove(path string, isDir bool) error {
	if err := b.fs().Remove(path, isDir); !Missing(err) {
		return err
	}
	// A union says "missing" for a file that only one of its layers had.
	_, err := b.Lookup(path)
	if Missing(err) {
		return nil
	}
	return cmp.Or(err, ErrLower)
}

// RemoveAll removes a directory, and whatever the base's own call has left of it.
func (b *Base) RemoveAll(path string) error {
	if err := b.fs().RemoveAll(path); err != nil && !Missing(err) {
		return err
	}
	entries, err := b.List(path, -1)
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
