package hzipfs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

var (
	errNegativeOffset  = errors.New("negative offset")
	errWriteAtInAppend = errors.New("WriteAt on a file opened with O_APPEND")
)

// A file is a handle: an offset and a mode on some contents.
type file struct {
	name string
	flags

	// mu is held for writing by the calls that change the next two.
	mu       sync.RWMutex
	offset   int64
	contents contents // nil once closed
}

func (f *file) Name() string { return f.name }

func (f *file) Read(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	n, err := f.read(p, f.offset)
	if f.offset += int64(n); n > 0 && err == io.EOF {
		err = nil
	}
	return n, err
}

func (f *file) ReadAt(p []byte, offset int64) (int, error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return f.read(p, offset)
}

func (f *file) read(p []byte, offset int64) (n int, err error) {
	switch {
	case offset < 0:
		err = errNegativeOffset
	case f.contents == nil:
		err = fs.ErrClosed
	case len(p) == 0:
	case !f.reads():
		err = syscall.EBADF
	default:
		n, err = f.contents.ReadAt(p, offset)
	}
	return n, readError("read", f.name, err)
}

func (f *file) Write(p []byte) (n int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch err = f.checkWrite(); {
	case err != nil || len(p) == 0:
	case f.has(os.O_APPEND):
		n, f.offset, err = f.contents.Append(p)
	default:
		n, err = f.contents.WriteAt(p, f.offset)
		f.offset += int64(n)
	}
	return n, f.wrote(err)
}

func (f *file) WriteString(s string) (int, error) { return f.Write([]byte(s)) }

func (f *file) WriteAt(p []byte, offset int64) (n int, err error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	switch err = f.checkWrite(); {
	case f.has(os.O_APPEND):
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

func (f *file) checkWrite() error {
	switch {
	case f.contents == nil:
		return fs.ErrClosed
	case !f.writes():
		return syscall.EBADF
	}
	return nil
}

func (f *file) wrote(err error) error {
	if err == nil && f.has(os.O_SYNC) {
		err = f.contents.Sync()
	}
	return pathError("write", f.name, err)
}

func (f *file) Seek(offset int64, whence int) (_ int64, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	var origin int64
	switch {
	case f.contents == nil:
		err = fs.ErrClosed
	case whence == io.SeekCurrent:
		origin = f.offset
	case whence == io.SeekEnd:
		origin, err = f.contents.Size()
	case whence != io.SeekStart:
		err = syscall.EINVAL
	}
	if err == nil && origin+offset < 0 {
		err = syscall.EINVAL
	}
	if err != nil {
		return 0, pathError("seek", f.name, err)
	}
	f.offset = origin + offset
	return f.offset, nil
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
		if size < 0 || !f.writes() {
			return syscall.EINVAL
		}
		return f.contents.Truncate(size)
	})
}

func (f *file) Sync() error { return f.use("sync", func() error { return f.contents.Sync() }) }

func (f *file) Stat() (info fs.FileInfo, err error) {
	err = f.use("stat", func() error {
		found, err := f.contents.Stat()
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
