// Package basefs offers the same few operations on every file system that serves as a base:
// look up, list, rename and remove a path, and read, create, append to and replace a [File].
//
// It chooses its way by the traits that package backend has found, and by what the base does.
// A wrong guess may cost speed, but never data, a link or an object's settings. So whatever
// is not known takes the careful path: its handles either read or write, a write counts
// once it shows, and new contents are copied into place.
package basefs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
)

// Names are the few things that this package must know of the names above it.
type Names struct {
	// Suffix is added to most files' names.
	Suffix string
	// Temp returns a new name for a file that listings hide.
	Temp func() string
	// Spare returns another path under which the file at path would be served
	// while path itself is free, or "".
	Spare func(path string) string
}

// An FS is a base. It is safe for concurrent use.
type FS struct {
	fs afero.Fs
	// given is the base as the caller gave it, for the methods that not every afero.Fs has.
	given afero.Fs
	names Names
	stack *backend.Stack
	// storedFlag is added to the flags for a stored file.
	storedFlag int
	isBareDisk bool // the base is OsFs itself

	seekingEnd sync.Mutex
}

var seekingMemoryEnd sync.Mutex

// endLock is held from a Seek to the end of a file until the Write, on the bases where
// O_APPEND does not do that. All FS values share one for MemMapFs, unless a caller's
// code would run under it.
func (b *FS) endLock() *sync.Mutex {
	if b.stack.Known && !b.stack.Has(backend.Distant) {
		return &seekingMemoryEnd
	}
	return &b.seekingEnd
}

// New returns the FS for base.
func New(base afero.Fs, names Names) *FS {
	b := &FS{given: base, names: names}
	b.stack, b.fs = backend.Examine(base)
	b.isBareDisk = b.stack.Known && base.Name() == "OsFs"
	if b.isBareDisk {
		b.storedFlag = noPolling
	}
	return b
}

// Distant reports that each call is probably a request over a network.
func (b *FS) Distant() bool { return b.stack.Is(backend.Distant) }

// Clean removes what the base ignores in a name, but filepath.Clean would spoil.
func Clean(name string) string { return strings.TrimPrefix(name, "gs://") }

// A Key is one spelling for the paths that are known to lead to one place.
type Key string

// Key does not resolve links.
func (b *FS) Key(path string) Key {
	if real, ok := b.realPath(path); ok {
		path = real
	}
	if main := b.stack.Main(); main != nil && main.Key != nil {
		return Key(main.Key(path))
	}
	return Key(paths.Clean(path))
}

// Within returns the rest of k after dir, if k is dir or lies in it.
func (b *FS) Within(k, dir Key) (rest string, ok bool) {
	rest, err := filepath.Rel(string(dir), string(k))
	if err != nil || rest == ".." || strings.HasPrefix(rest, ".."+separator) {
		return "", false
	}
	if rest != "." && len(rest) <= len(k) {
		rest = string(k[len(k)-len(rest):]) // with its own separators
	}
	// On Windows, Rel ignores letter case. Only a disk does so too.
	return rest, b.stack.Is(backend.OnDisk) || dir == "." || strings.HasPrefix(string(k), string(dir))
}

const separator = string(filepath.Separator)

// realPath returns the path beneath a BasePathFs.
func (b *FS) realPath(path string) (string, bool) {
	confined, ok := b.given.(interface{ RealPath(string) (string, error) })
	if !ok {
		return "", false
	}
	real, err := confined.RealPath(path)
	return real, err == nil
}

// Refuses reports an error that forbids a call, whichever way it is made.
func Refuses(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

// Missing reports that there is no such file.
func Missing(err error) bool { return errors.Is(err, fs.ErrNotExist) }

// Cause strips the base's own file names from err.
func Cause(err error) error {
	for {
		switch e := err.(type) { //nolint:errorlint // other wrappers have something to say
		case *fs.PathError:
			err = e.Err
		case *os.LinkError:
			err = e.Err
		default:
			return err
		}
	}
}
