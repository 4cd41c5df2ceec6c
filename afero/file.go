package hzipfs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/store"
)

var (
	errNegativeOffset  = errors.New("negative offset")
	errWriteAtInAppend = errors.New("WriteAt on a file opened with O_APPEND")
)

// contents are what a handle is open on: a store.Handle or a backend.Handle.
type contents interface {
	io.ReadWriteSeeker
	io.ReaderAt
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
	Info() (*backend.Info, error)
}

// A file is a handle. It checks all arguments, and names the errors.
type file struct {
	name string
	how  backend.Opening

	// mu is held for writing by the calls that move the offset, and by Close.
	mu       sync.RWMutex
	contents contents // nil once closed
}

// special is a device, pipe or socket of the base, under the caller's name.
type special struct {
	afero.File
	name string
}

func (s *special) Name() string { return s.name }

func (f *file) Name() string { return f.name }

func (f *file) Read(p []byte) (n int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	err = f.check(f.how.Reads() || len(p) == 0)
	if err == nil && len(p) > 0 {
		n, err = f.contents.Read(p)
		if n > 0 && err == io.EOF {
			err = nil
		}
	}
	return n, readError("read", f.name, err)
}

func (f *file) ReadAt(p []byte, offset int64) (n int, err error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	err = f.check(f.how.Reads() || len(p) == 0)
	if offset < 0 {
		err = errNegativeOffset
	} else if err == nil && len(p) > 0 {
		n, err = f.contents.ReadAt(p, offset)
	}
	return n, readError("read", f.name, err)
}

func (f *file) Write(p []byte) (n int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	err = f.check(f.how.Writes())
	if err == nil && len(p) > 0 {
		n, err = f.contents.Write(p)
	}
	return n, f.wrote(err)
}

func (f *file) WriteString(s string) (int, error) { return f.Write([]byte(s)) }

func (f *file) WriteAt(p []byte, offset int64) (n int, err error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	err = f.check(f.how.Writes())
	switch {
	case f.how.Has(os.O_APPEND):
		err = errWriteAtInAppend
	case offset < 0:
		err = errNegativeOffset
	case len(p) == 0:
		return 0, nil
	case err == nil:
		n, err = f.contents.WriteAt(p, offset)
	}
	return n, f.wrote(err)
}

// check returns why a read or a write cannot be made. isAllowed says that the flags allow it.
func (f *file) check(isAllowed bool) error {
	switch {
	case f.contents == nil:
		return fs.ErrClosed
	case !isAllowed:
		return syscall.EBADF
	}
	return nil
}

func (f *file) wrote(err error) error {
	if _, compressed := f.contents.(*store.Handle); compressed && err == nil && f.how.Has(os.O_SYNC) {
		err = f.contents.Sync()
	}
	return pathError("write", f.name, err)
}

func (f *file) Seek(offset int64, whence int) (at int64, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.contents == nil:
		err = fs.ErrClosed
	case whence < io.SeekStart || whence > io.SeekEnd:
		err = syscall.EINVAL
	default:
		at, err = f.contents.Seek(offset, whence)
	}
	if err != nil {
		return 0, pathError("seek", f.name, err)
	}
	return at, nil
}

// use calls do if the file is open.
func (f *file) use(op string, do func() error) error {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if f.contents == nil {
		return pathError(op, f.name, fs.ErrClosed)
	}
	return pathError(op, f.name, do())
}

func (f *file) Truncate(size int64) error {
	return f.use("truncate", func() error {
		if size < 0 || !f.how.Writes() {
			return syscall.EINVAL
		}
		return f.contents.Truncate(size)
	})
}

func (f *file) Sync() error { return f.use("sync", func() error { return f.contents.Sync() }) }

func (f *file) Stat() (info fs.FileInfo, err error) {
	err = f.use("stat", func() error {
		found, err := f.contents.Info()
		if err == nil {
			info = found.Named(filepath.Base(f.name))
		}
		return err
	})
	return info, err
}

func (f *file) Readdir(int) ([]fs.FileInfo, error) { return nil, f.notADirectory() }
func (f *file) Readdirnames(int) ([]string, error) { return nil, f.notADirectory() }

func (f *file) notADirectory() error {
	return f.use("readdir", func() error { return syscall.ENOTDIR })
}

func (f *file) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	c := f.contents
	if c == nil {
		return pathError("close", f.name, fs.ErrClosed)
	}
	f.contents = nil
	return pathError("close", f.name, c.Close())
}
