package hzipfs

import (
	"io"
	"io/fs"
	"os"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/names"
)

// A directory is a read-only handle that lists. Its contents are a noBytes.
type directory struct {
	file
	fs   *Fs
	path string

	// The file's lock guards these.
	unread    []fs.FileInfo // nil until it has been listed
	isRewound bool          // the base's handle is used up, since not every base can rewind one
}

// noBytes is an open directory of the base, as contents.
type noBytes struct{ *backend.Handle }

func (noBytes) Read([]byte) (int, error)          { return 0, syscall.EISDIR }
func (noBytes) ReadAt([]byte, int64) (int, error) { return 0, syscall.EISDIR }

func (r request) openDirectory(e names.Entry) (afero.File, error) {
	if r.Writes() || r.Has(os.O_CREATE) || r.Has(os.O_TRUNC) {
		return nil, syscall.EISDIR
	}
	base, err := r.base.OpenDir(e.Path)
	if err != nil {
		return nil, err
	}
	return &directory{file: file{name: r.name, contents: noBytes{base}}, fs: r.Fs, path: e.Path}, nil
}

// Readdir returns up to count entries, or all if count <= 0.
func (d *directory) Readdir(count int) (entries []fs.FileInfo, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.contents == nil {
		return nil, pathError("readdir", d.name, fs.ErrClosed)
	}
	if d.unread == nil {
		// Only the whole list tells which entries hide others.
		if d.unread, err = d.list(); err != nil {
			return nil, pathError("readdir", d.name, err)
		}
	}
	if count <= 0 {
		count = len(d.unread)
	} else if len(d.unread) == 0 {
		return nil, io.EOF
	}
	count = min(count, len(d.unread))
	entries, d.unread = d.unread[:count:count], d.unread[count:]
	return entries, nil
}

func (d *directory) list() (_ []fs.FileInfo, err error) {
	d.fs.tree.RLock()
	defer d.fs.tree.RUnlock()
	var infos []*backend.Info
	if d.isRewound {
		infos, err = d.fs.base.List(d.path, -1)
	} else {
		infos, err = d.contents.(noBytes).List(-1)
	}
	if err != nil {
		return nil, err
	}
	return d.fs.files.List(d.path, names.Listed(d.path, infos)), nil
}

func nextAs[T any](d *directory, count int, convert func(fs.FileInfo) T) ([]T, error) {
	entries, err := d.Readdir(count)
	converted := make([]T, len(entries))
	for i, e := range entries {
		converted[i] = convert(e)
	}
	return converted, err
}

func (d *directory) Readdirnames(count int) ([]string, error) {
	return nextAs(d, count, fs.FileInfo.Name)
}

func (d *directory) ReadDir(count int) ([]fs.DirEntry, error) {
	return nextAs(d, count, fs.FileInfoToDirEntry)
}

// Seek to the start lists the directory anew.
func (d *directory) Seek(offset int64, whence int) (int64, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	switch {
	case d.contents == nil:
		return 0, pathError("seek", d.name, fs.ErrClosed)
	case offset != 0:
		return 0, pathError("seek", d.name, syscall.EINVAL)
	case whence == io.SeekStart && d.unread != nil:
		d.unread, d.isRewound = nil, true
	}
	return 0, nil
}
