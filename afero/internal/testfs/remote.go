package testfs

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/afero"
)

// Remote has the limits of object stores and of SFTP together. A handle either
// reads or writes; writes go in order and show at Close; O_APPEND does not move
// the offset; OpenFile applies its mode to any file; Chmod fails; and ReadAt is
// short and not safe in parallel.
type Remote struct {
	afero.Fs
	// NoAppend refuses to write to a file that exists.
	NoAppend bool
	// Violation hears of each call that such a base would get wrong.
	Violation func(what string)
}

func (*Remote) Chmod(string, fs.FileMode) error { return errors.ErrUnsupported }

func (r *Remote) Open(name string) (afero.File, error) {
	f, err := r.Fs.Open(name)
	if err != nil {
		return nil, err
	}
	return remoteReader{f}, nil
}

func (r *Remote) OpenFile(name string, flag int, perm fs.FileMode) (afero.File, error) {
	if flag&os.O_WRONLY == 0 {
		r.Violation("OpenFile for reading")
	}
	if r.NoAppend && flag&os.O_EXCL == 0 {
		return nil, errors.ErrUnsupported
	}
	f, err := r.Fs.OpenFile(name, flag&^os.O_APPEND, perm)
	if err != nil {
		return nil, err
	}
	return &remoteWriter{File: f, remote: r}, r.Fs.Chmod(name, perm)
}

type remoteReader struct{ afero.File }

func (f remoteReader) ReadAt(p []byte, offset int64) (int, error) {
	if _, err := f.Seek(offset, io.SeekStart); err != nil {
		return 0, err
	}
	return f.Read(p[:min(len(p), 32<<10)])
}

type remoteWriter struct {
	afero.File
	remote  *Remote
	pending bytes.Buffer
}

func (f *remoteWriter) Write(p []byte) (int, error) { return f.pending.Write(p) }

func (f *remoteWriter) WriteAt([]byte, int64) (int, error) {
	f.remote.Violation("WriteAt")
	return 0, nil
}

func (f *remoteWriter) Truncate(int64) error {
	f.remote.Violation("Truncate")
	return errors.ErrUnsupported
}

func (f *remoteWriter) Close() error {
	at, seekErr := f.Seek(0, io.SeekCurrent)
	info, statErr := f.Stat()
	if statErr == nil && at != info.Size() && f.pending.Len() > 0 {
		f.remote.Violation("a write that is not at the end")
	}
	_, err := f.pending.WriteTo(f.File)
	return errors.Join(seekErr, statErr, err, f.File.Close())
}
