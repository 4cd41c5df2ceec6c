package hzipfs

import (
	"errors"
	"hash/maphash"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/afero/internal/names"
)

// Create is like [os.Create].
func (f *Fs) Create(name string) (afero.File, error) {
	return request{f, name, backend.Opening{Flag: os.O_RDWR | os.O_CREATE | os.O_TRUNC, Perm: 0o666, ByCreate: true}}.do()
}

// Open is like [os.Open].
func (f *Fs) Open(name string) (afero.File, error) { return f.OpenFile(name, os.O_RDONLY, 0) }

// OpenFile is like [os.OpenFile]. With O_TRUNC, the base keeps the old contents
// until the first Sync or Close.
func (f *Fs) OpenFile(name string, flag int, perm fs.FileMode) (afero.File, error) {
	return request{f, name, backend.Opening{Flag: flag, Perm: perm}}.do()
}

// A request is one call of OpenFile or Create.
type request struct {
	*Fs
	name string
	backend.Opening
}

func (r request) do() (afero.File, error) {
	file, e, err := r.open()
	for tries := 1; tries < maxTries && r.wasOvertaken(e, err); tries++ {
		file, e, err = r.open()
	}
	if err == nil && file == nil { // without a lock, as opening a pipe may block
		var base *backend.Handle
		base, err = r.base.Open(e.Path, e.Info, r.Opening)
		if err == nil {
			file = &special{base.Real, r.name}
		}
	}
	if err != nil {
		return nil, pathError("open", r.name, err)
	}
	return file, nil
}

const maxTries = 10

// wasOvertaken reports that another process has created or moved the file since it was
// looked up, as loggers and logrotate do.
func (r request) wasOvertaken(e names.Entry, err error) bool {
	if e.Exists() {
		return backend.Missing(err)
	}
	return !r.Exclusive() && (errors.Is(err, fs.ErrExist) || errors.Is(err, basefs.ErrMoved))
}

var nameSeed = maphash.MakeSeed()

// open returns no file if the entry is a special one.
func (r request) open() (afero.File, names.Entry, error) {
	r.tree.RLock()
	defer r.tree.RUnlock()
	var how names.How
	if r.Exclusive() || r.Has(backend.NoFollow) {
		how = names.KeepLastLink
	}
	if r.Has(os.O_CREATE) {
		creating := &r.creating[maphash.String(nameSeed, strings.ToLower(filepath.Base(r.name)))%uint64(len(r.creating))]
		creating.Lock()
		defer creating.Unlock()
		how |= names.Quick | names.Creating
	}
	if r.Has(os.O_CREATE|os.O_TRUNC) && !r.Exclusive() {
		how |= names.Replacing
	}
	e, err := names.Resolve(r.base, r.name, how)
	var c contents
	switch {
	case err != nil:
	case !e.Exists() && !r.Has(os.O_CREATE):
		err = syscall.ENOENT
	case !e.Exists() && e.WantDir:
		err = syscall.EISDIR
	case !e.Exists():
		c, err = r.create(e)
	case r.Exclusive():
		err = syscall.EEXIST
	case e.IsLink():
		err = syscall.ELOOP
	case e.IsDir():
		file, err := r.openDirectory(e)
		return file, e, err
	case r.Has(backend.OnlyDirectory):
		err = syscall.ENOTDIR
	case e.Compressed:
		if r.Writes() || r.Has(os.O_TRUNC) {
			r.files.Settle(e)
		}
		c, err = r.openCompressed(e.Path, e.Info)
	case e.Info.Bits.IsRegular():
		c, err = r.base.Open(e.Path, e.Info, r.Opening)
	}
	if c == nil || err != nil {
		return nil, e, err
	}
	return &file{name: r.name, how: r.Opening, contents: c}, e, nil
}

func (r request) create(e names.Entry) (contents, error) {
	if err := r.base.RefuseHiddenLink(e.InDir(e.Name)); err != nil {
		return nil, err
	}
	path, err := e.PlaceFor(true, 0)
	if err == nil && (r.keepPlain == nil || !r.keepPlain(r.name)) { // err: the name has no room for a suffix
		return r.openCompressed(path, nil)
	}
	if path, err = e.PlaceFor(false, 0); err != nil {
		return nil, err
	}
	return r.base.Open(path, nil, r.Opening)
}

// openCompressed creates the file if info is nil. If that or O_TRUNC takes a
// writer, and the caller wants none, the writer is gone again on return.
func (r request) openCompressed(path string, info *backend.Info) (contents, error) {
	write := r.Writes() || r.Has(os.O_TRUNC) || info == nil
	h, err := r.files.Open(path, info, r.Opening, write)
	if err != nil || write == r.Writes() {
		return h, err
	}
	if err := h.Close(); err != nil {
		return nil, err
	}
	if info, err = r.base.Stat(path); err != nil {
		return nil, err
	}
	return r.files.Open(path, info, backend.Opening{}, false)
}
