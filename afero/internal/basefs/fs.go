// Package basefs holds all that is known about the file systems that serve as a
// base. It offers the same few operations on each: look up, list, rename and
// remove a path, and read, create, append to and replace a [File].
//
// A base is judged by its layers' types, by the kind of FileInfo that it returns, and
// by what it does. A wrong guess may cost speed, but never data, a link or an object's
// settings, so whatever is not known takes the careful path: its handles either read
// or write, a write counts once it shows, and new contents are copied into place.
package basefs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/spf13/afero"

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
	layers
	// storedFlag is added to the flags for a stored file.
	storedFlag int
	isBareDisk bool // the base is OsFs itself

	kind       atomic.Int32 // from the layers' names, or else from the first FileInfo
	seekingEnd sync.Mutex
}

var seekingMemoryEnd sync.Mutex

// endLock is held from a Seek to the end of a file until the Write, on the bases where
// O_APPEND does not do that. All FS values share one for MemMapFs, unless a caller's
// code would run under it.
func (b *FS) endLock() *sync.Mutex {
	if b.known && !b.has(sftp) {
		return &seekingMemoryEnd
	}
	return &b.seekingEnd
}

// New returns the FS for base.
func New(base afero.Fs, names Names) *FS {
	b := &FS{fs: base, given: base, names: names, layers: layers{known: true}}
	b.add(base, 0)
	named := slices.Compact(slices.DeleteFunc(slices.Clone(b.kinds), func(k kind) bool { return k == unknown }))
	if len(named) == 1 && (b.kinds[0] != unknown || named[0] >= sftp) && !b.cached {
		b.kind.Store(int32(named[0]))
	}
	if b.has(gcs) {
		b.fs = &gcsFs{Fs: base, ownsHandles: b.is(gcs)}
	}
	b.isBareDisk = b.known && base.Name() == "OsFs"
	if b.isBareDisk {
		b.storedFlag = noPolling
	}
	return b
}

func (b *FS) is(k kind) bool { return kind(b.kind.Load()) == k }

// has reports that some layer is of that kind.
func (b *FS) has(k kind) bool { return b.is(k) || slices.Contains(b.kinds, k) }

// Distant reports that each call is probably a request over a network.
func (b *FS) Distant() bool { return kind(b.kind.Load()) >= sftp }

// Clean removes what the base ignores in a name, but filepath.Clean would spoil.
func Clean(name string) string { return strings.TrimPrefix(name, "gs://") }

// A Key is one spelling for the paths that are known to lead to one place.
type Key string

// Key does not resolve links.
func (b *FS) Key(path string) Key {
	if real, ok := b.realPath(path); ok {
		path = real
	}
	if b.is(memory) {
		return Key(filepath.Join(separator, path))
	}
	if b.is(disk) && runtime.GOOS == "windows" { // where "C:a" and `\a` are relative too
		if absolute, err := filepath.Abs(path); err == nil {
			return Key(absolute)
		}
	}
	if b.is(disk) && !filepath.IsAbs(path) {
		cwd, _ := syscall.Getwd() // without one, the path stays relative
		return Key(filepath.Join(cwd, path))
	}
	if b.is(disk) {
		return Key(filepath.Clean(path))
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
	return rest, b.is(disk) || dir == "." || strings.HasPrefix(string(k), string(dir))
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
