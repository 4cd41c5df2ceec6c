package basefs

import (
	"errors"
	"io"
	"os"
	"sync"
	"syscall"

	"github.com/spf13/afero"
)

// A Plain is a file or directory that is used as it is stored. Reads and writes
// are the base's own; only where a base breaks their contracts is that mended.
type Plain struct {
	afero.File
	fs      *FS
	kind    kind
	appends bool
	opened  *Info      // of an S3 object that is read, which a request would only repeat
	mu      sync.Mutex // held while the offset is borrowed
}

func (b *FS) plain(info *Info, flag int) func(afero.File, error) (*Plain, error) {
	return func(file afero.File, err error) (*Plain, error) {
		if err != nil {
			return nil, err
		}
		p := &Plain{File: file, fs: b, kind: kind(b.kind.Load()), appends: flag&os.O_APPEND != 0}
		if info != nil {
			p.kind = info.kind
		}
		if p.kind == memory && p.appends { // MemMapFs starts at the end, and a disk at the start
			_, _ = file.Seek(0, io.SeekStart) // it fails only on a closed file
		}
		if p.kind == s3 && flag == os.O_RDONLY {
			p.opened = info
		}
		return p, nil
	}
}

// OpenPlain opens the file that info describes, or without one creates it.
func (b *FS) OpenPlain(path string, info *Info, how Opening) (*Plain, error) {
	if how.Flag&os.O_TRUNC != 0 && how.Flag&accessBits == os.O_RDONLY { // as on Linux, whatever the base
		how.Flag |= os.O_RDWR
	}
	opened := b.plain(info, how.Flag)
	if info == nil {
		return opened(b.create(path, how))
	}
	if !how.ByCreate || info.kind == memory { // whose Create makes a new file with a wider mode
		if file, err := b.openExisting(path, how.Flag, info); err == nil || !how.ByCreate || Refuses(err) {
			return opened(file, err)
		}
	}
	return opened(b.fs.Create(path))
}

// Read ends in io.EOF past the end too.
func (p *Plain) Read(b []byte) (int, error) {
	n, err := p.File.Read(b)
	if p.kind == memory && errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	return max(n, 0), err
}

// Write keeps to the end of the file on the bases where O_APPEND does not.
func (p *Plain) Write(b []byte) (int, error) {
	if p.appends && (p.kind == memory || p.kind == sftp) {
		turn := p.fs.endLock()
		turn.Lock()
		defer turn.Unlock()
		if _, err := p.File.Seek(0, io.SeekEnd); err != nil {
			return 0, err
		}
	}
	n, err := p.File.Write(b)
	return max(n, 0), err
}

// ReadAt is never short, and leaves the offset alone.
func (p *Plain) ReadAt(b []byte, offset int64) (int, error) {
	if p.kind != disk && p.kind != sftp {
		p.mu.Lock()
		defer p.mu.Unlock()
		if info, err := p.Info(); err == nil && offset >= info.Size() { // zipfs would panic
			return 0, io.EOF
		}
		if back, err := p.borrow(offset); err == nil {
			defer back()
			return readFull(p, b)
		}
	}
	return readFullAt(p.File, b, offset)
}

// WriteAt seeks where the base's own may move the offset, or silently do nothing.
func (p *Plain) WriteAt(b []byte, offset int64) (int, error) {
	if p.kind != memory && p.kind != sftp {
		n, err := p.File.WriteAt(b, offset)
		return max(n, 0), err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	back, err := p.borrow(offset)
	if err != nil {
		return 0, err
	}
	defer back()
	return p.File.Write(b)
}

func (p *Plain) borrow(offset int64) (back func(), err error) {
	at, err := p.File.Seek(0, io.SeekCurrent)
	if err == nil {
		_, err = p.File.Seek(offset, io.SeekStart)
	}
	return func() { _, _ = p.File.Seek(at, io.SeekStart) }, err // it has been there
}

// Seek refuses a negative offset, which MemMapFs would take.
func (p *Plain) Seek(offset int64, whence int) (int64, error) {
	if p.kind != memory {
		return p.File.Seek(offset, whence)
	}
	before, _ := p.File.Seek(0, io.SeekCurrent) // the next call fails as well
	at, err := p.File.Seek(offset, whence)
	if err == nil && at < 0 {
		_, _ = p.File.Seek(before, io.SeekStart) // it has been there
		return 0, syscall.EINVAL
	}
	return at, err
}

// Info describes the open file.
func (p *Plain) Info() (*Info, error) {
	if p.opened != nil {
		return new(*p.opened), nil
	}
	return p.fs.describe(p.Stat())
}
