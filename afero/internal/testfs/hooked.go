// Package testfs has bases that fail and count, stand-ins for object stores, and a
// script that must go the same on a bare base and on a decorated one.
package testfs

import (
	"io/fs"
	"time"

	"github.com/spf13/afero"
)

// A Call is one use of a base.
type Call struct {
	Op   string
	Name string // of the file, if the call has one
	Size int    // of a read or write
}

// Hooked asks Before about each call. If that returns an error, the call fails:
// a write after half of its bytes, and all else but Close without an effect.
type Hooked struct {
	afero.Fs
	Before func(Call) error
}

func (h *Hooked) do(op, name string, call func() error) error {
	if err := h.Before(Call{Op: op, Name: name}); err != nil {
		return &fs.PathError{Op: op, Path: "a path in the base", Err: err}
	}
	return call()
}

func get[T any](h *Hooked, op, name string, call func() (T, error)) (result T, err error) {
	err = h.do(op, name, func() error {
		result, err = call()
		return err
	})
	return result, err
}

func (h *Hooked) wrap(f afero.File, err error) (afero.File, error) {
	if err != nil {
		return nil, err
	}
	return &hookedFile{f, h}, nil
}

func (h *Hooked) Create(name string) (afero.File, error) {
	return h.wrap(get(h, "open", name, func() (afero.File, error) { return h.Fs.Create(name) }))
}

func (h *Hooked) Open(name string) (afero.File, error) {
	return h.wrap(get(h, "open", name, func() (afero.File, error) { return h.Fs.Open(name) }))
}

func (h *Hooked) OpenFile(name string, flag int, perm fs.FileMode) (afero.File, error) {
	return h.wrap(get(h, "open", name, func() (afero.File, error) { return h.Fs.OpenFile(name, flag, perm) }))
}

func (h *Hooked) Stat(name string) (fs.FileInfo, error) {
	return get(h, "stat", name, func() (fs.FileInfo, error) { return h.Fs.Stat(name) })
}

func (h *Hooked) Remove(name string) error {
	return h.do("remove", name, func() error { return h.Fs.Remove(name) })
}

func (h *Hooked) Rename(from, to string) error {
	return h.do("rename", to, func() error { return h.Fs.Rename(from, to) })
}

func (h *Hooked) Chmod(name string, mode fs.FileMode) error {
	return h.do("chmod", name, func() error { return h.Fs.Chmod(name, mode) })
}

func (h *Hooked) Chtimes(name string, atime, mtime time.Time) error {
	return h.do("chtimes", name, func() error { return h.Fs.Chtimes(name, atime, mtime) })
}

type hookedFile struct {
	afero.File
	h *Hooked
}

func (f *hookedFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.h.Before(Call{Op: "read", Size: len(p)}); err != nil {
		return 0, err
	}
	return f.File.ReadAt(p, offset)
}

func (f *hookedFile) Write(p []byte) (int, error) {
	if err := f.h.Before(Call{Op: "write", Size: len(p)}); err != nil {
		n, _ := f.File.Write(p[:len(p)/2])
		return n, err
	}
	return f.File.Write(p)
}

func (f *hookedFile) WriteAt(p []byte, offset int64) (int, error) {
	if err := f.h.Before(Call{Op: "write at", Size: len(p)}); err != nil {
		n, _ := f.File.WriteAt(p[:len(p)/2], offset)
		return n, err
	}
	return f.File.WriteAt(p, offset)
}

func (f *hookedFile) Seek(offset int64, whence int) (int64, error) {
	return get(f.h, "seek", "", func() (int64, error) { return f.File.Seek(offset, whence) })
}

func (f *hookedFile) Stat() (fs.FileInfo, error) { return get(f.h, "stat", "", f.File.Stat) }
func (f *hookedFile) Sync() error                { return f.h.do("sync", "", f.File.Sync) }

func (f *hookedFile) Truncate(size int64) error {
	return f.h.do("truncate", "", func() error { return f.File.Truncate(size) })
}

func (f *hookedFile) Close() error {
	err := f.File.Close()
	return f.h.do("close", "", func() error { return err })
}
