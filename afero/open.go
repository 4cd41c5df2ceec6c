package hzipfs

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/afero/internal/store"
)

// flags are those of OpenFile.
type flags int

func (f flags) has(flag int) bool { return int(f)&flag == flag }
func (f flags) reads() bool       { return !f.has(os.O_WRONLY) }
func (f flags) writes() bool      { return f.has(os.O_WRONLY) || f.has(os.O_RDWR) }
func (f flags) exclusive() bool   { return f.has(os.O_CREATE | os.O_EXCL) }

// Create is like [os.Create].
func (f *Fs) Create(name string) (afero.File, error) {
	return f.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_TRUNC, 0o666)
}

// Open is like [os.Open].
func (f *Fs) Open(name string) (afero.File, error) { return f.OpenFile(name, os.O_RDONLY, 0) }

// OpenFile is like [os.OpenFile]. With O_TRUNC, the base keeps the old contents
// until the first Sync or Close.
func (f *Fs) OpenFile(name string, flag int, perm fs.FileMode) (afero.File, error) {
	r := request{f, name, flags(flag), perm}
	f.tree.RLock()
	file, e, err := r.open(false)
	f.tree.RUnlock()
	if err == nil && !e.exists() {
		f.tree.Lock()
		file, e, err = r.open(true)
		f.tree.Unlock()
	}
	if err == nil && file == nil { // without a lock, as opening a pipe may block
		file, err = r.openSpecial(e)
	}
	if err != nil {
		return nil, pathError("open", name, err)
	}
	return file, nil
}

// A request is one call of OpenFile.
type request struct {
	*Fs
	name string
	flags
	perm fs.FileMode
}

// open returns no file if the entry is a special one, or is yet to be created.
func (r request) open(mayCreate bool) (afero.File, entry, error) {
	e, err := r.resolve(r.name, linkMode(!r.exclusive() && !r.has(noFollow)))
	var c contents
	switch {
	case err != nil:
	case !e.exists() && !r.has(os.O_CREATE):
		err = syscall.ENOENT
	case !e.exists() && e.wantDir:
		err = syscall.EISDIR
	case !e.exists() && mayCreate:
		c, err = r.create(e)
	case !e.exists():
	case r.exclusive():
		err = syscall.EEXIST
	case e.isLink():
		err = syscall.ELOOP
	case e.isDir():
		file, err := r.openDirectory(e)
		return file, e, err
	case r.has(onlyDirectory):
		err = syscall.ENOTDIR
	case e.compressed:
		if r.writes() || r.has(os.O_TRUNC) {
			r.settleListings(e)
		}
		c, err = r.openCompressed(e.path, r.has(os.O_TRUNC))
	case e.info.Bits.IsRegular():
		c, err = r.openPlain(e.path, e.info.Bits) // SFTP applies the mode to an existing file too
	}
	if c == nil || err != nil {
		return nil, e, err
	}
	return &file{name: r.name, flags: r.flags, contents: c}, e, nil
}

func (r request) create(e entry) (contents, error) {
	path, err := e.placeFor(true, 0)
	if err != nil || r.keepPlain != nil && r.keepPlain(r.name) { // err: the name has no room for a suffix
		if path, err = e.placeFor(false, 0); err != nil {
			return nil, err
		}
		return r.openPlain(path, r.perm)
	}
	c, err := r.attach(path, true, func(n *node) error { return n.Create(r.perm) })
	switch {
	case err == nil || r.exclusive():
		return c, err
	case basefs.IsEmptyFile(r.base, path):
		return r.openCompressed(path, true)
	case errors.Is(err, fs.ErrExist): // another process was quicker
		return r.openCompressed(path, r.has(os.O_TRUNC))
	}
	return nil, err
}

func (r request) openCompressed(path string, truncate bool) (contents, error) {
	write := r.writes() || truncate
	return r.attach(path, write, func(n *node) error { return n.Open(write, truncate) })
}

// attach opens a node. If that takes a writer, and the caller wants none, the
// writer is gone again when attach returns.
func (r request) attach(path string, write bool, open func(*node) error) (contents, error) {
	n := r.acquire(path)
	err := open(n)
	if err != nil {
		defer r.nodes.release(n)
		if errors.Is(err, store.ErrRetired) {
			r.nodes.move(n, "")
			return r.attach(path, write, open)
		}
		return nil, err
	}
	c := &compressed{n, &r.nodes, write}
	if write == r.writes() {
		return c, nil
	}
	if err := c.Close(); err != nil {
		return nil, err
	}
	return r.openCompressed(path, false)
}

func (r request) openBase(path string, perm fs.FileMode) (afero.File, error) {
	if int(r.flags) == os.O_RDONLY {
		return r.base.Open(path)
	}
	return r.base.OpenFile(path, int(r.flags), perm)
}

func (r request) openPlain(path string, perm fs.FileMode) (contents, error) {
	if r.has(os.O_TRUNC) && !r.writes() { // as on Linux, whatever the base
		r.flags |= flags(os.O_RDWR)
	}
	if r.has(os.O_APPEND) { // MemMapFs then reads the size without a lock
		r.appending.Lock()
		defer r.appending.Unlock()
	}
	file, err := r.openBase(path, perm)
	if err != nil {
		return nil, err
	}
	return &plain{File: &basefs.File{File: file}, appending: &r.appending}, nil
}

func (r request) openSpecial(e entry) (afero.File, error) {
	file, err := r.openBase(e.path, cmp.Or(e.info.Bits.Perm(), r.perm))
	return &special{file, r.name}, err
}
