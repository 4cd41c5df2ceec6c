// Package testfs has bases that fail and count, stand-ins for object stores, and a
// script that must go the same on a bare base and on a decorated one.
package testfs

import (
	"errors"
	"io"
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
// a read or write after half of its bytes, and all else but Close without an effect.
// If the error is a WrongAnswer, the call gives that answer instead.
type Hooked struct {
	afero.Fs
	Before func(Call) error
}

func (h *Hooked) do(op, name string, call func() error) error {
	if _, err := h.ask(Call{Op: op, Name: name}); err != nil {
		return err
	}
	return call()
}

// ask returns the wrong answer that a call is to give, or its failure, or neither.
func (h *Hooked) ask(c Call) (WrongAnswer, error) {
	err := h.Before(c)
	if wrong, ok := errors.AsType[WrongAnswer](err); ok || err == nil {
		return wrong, nil
	}
	return "", &fs.PathError{Op: c.Op, Path: "a path in the base", Err: err}
}

func (h *Hooked) stat(name string, call func() (fs.FileInfo, error)) (fs.FileInfo, error) {
	wrong, err := h.ask(Call{Op: "stat", Name: name})
	if err != nil {
		return nil, err
	}
	info, err := call()
	if err == nil && !info.IsDir() && (wrong == SizeZero || wrong == Folder) {
		return wrongInfo{info, wrong}, nil
	}
	return info, err
}

// transfer makes a read or a write. ended is the error that goes with an early end.
func (h *Hooked) transfer(op string, p []byte, call func([]byte) (int, error), ended error) (int, error) {
	wrong, err := h.ask(Call{Op: op, Size: len(p)})
	switch {
	case wrong == EarlyEnd && len(p) > 0:
		err = ended
	case err == nil:
		return call(p)
	}
	n, _ := call(p[:len(p)/2])
	return n, err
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
	return h.stat(name, func() (fs.FileInfo, error) { return h.Fs.Stat(name) })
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

func (f *hookedFile) Read(p []byte) (int, error) {
	return f.h.transfer("read on", p, f.File.Read, io.EOF)
}

func (f *hookedFile) ReadAt(p []byte, offset int64) (int, error) {
	return f.h.transfer("read", p, func(p []byte) (int, error) { return f.File.ReadAt(p, offset) }, io.EOF)
}

func (f *hookedFile) Write(p []byte) (int, error) { return f.h.transfer("write", p, f.File.Write, nil) }

func (f *hookedFile) WriteAt(p []byte, offset int64) (int, error) {
	return f.h.transfer("write at", p, func(p []byte) (int, error) { return f.File.WriteAt(p, offset) }, nil)
}

func (f *hookedFile) Seek(offset int64, whence int) (int64, error) {
	return get(f.h, "seek", "", func() (int64, error) { return f.File.Seek(offset, whence) })
}

func (f *hookedFile) Stat() (fs.FileInfo, error) { return f.h.stat("", f.File.Stat) }
func (f *hookedFile) Sync() error                { return f.h.do("sync", "", f.File.Sync) }

func (f *hookedFile) Truncate(size int64) error {
	return f.h.do("truncate", "", func() error { return f.File.Truncate(size) })
}

func (f *hookedFile) Close() error {
	err := f.File.Close()
	return f.h.do("close", "", func() error { return err })
}
