package basefs

import (
	"io"
	"os"
	"sync"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
)

// A Plain is a file or directory that is used as it is stored. Reads and writes
// are the base's own; only where a base breaks their contracts is that mended.
type Plain struct {
	afero.File
	fs      *FS
	backend *backend.Backend
	appends bool
	opened  *Info      // of an object that cannot change, which a request would only repeat
	mu      sync.Mutex // held while the offset is borrowed
}

func (b *FS) plain(info *Info, flag int) func(afero.File, error) (*Plain, error) {
	return func(file afero.File, err error) (*Plain, error) {
		if err != nil {
			return nil, err
		}
		p := &Plain{File: file, fs: b, backend: b.stack.Main(), appends: flag&os.O_APPEND != 0}
		if info != nil {
			p.backend = info.backend
		}
		if p.backend != nil && p.backend.MendHandle != nil {
			p.File = p.backend.MendHandle(file, flag)
		}
		if p.backend.Has(backend.UploadsOnly) && flag == os.O_RDONLY {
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
	if !how.ByCreate || info.backend.Has(backend.InProcess) { // whose Create makes a new file with a wider mode
		if file, err := b.openExisting(path, how.Flag, info); err == nil || !how.ByCreate || Refuses(err) {
			return opened(file, err)
		}
	}
	return opened(b.fs.Create(path))
}

// Read never returns a negative count.
func (p *Plain) Read(b []byte) (int, error) {
	n, err := p.File.Read(b)
	return max(n, 0), err
}

// Write keeps to the end of the file on the bases where O_APPEND does not.
func (p *Plain) Write(b []byte) (int, error) {
	if p.appends && p.backend.Has(backend.IgnoresAppend) {
		turn := p.fs.endLock()
		turn.Lock()
		defer turn.Unlock()
		if _, err := p.Seek(0, io.SeekEnd); err != nil {
			return 0, err
		}
	}
	n, err := p.File.Write(b)
	return max(n, 0), err
}

// ReadAt is never short, and leaves the offset alone.
func (p *Plain) ReadAt(b []byte, offset int64) (int, error) {
	if !p.backend.Has(backend.ReadsAt) {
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
	if p.backend.Has(backend.InProcess | backend.LosesWriteAt) {
		return p.seekAndWrite(b, offset)
	}
	n, err := p.File.WriteAt(b, offset)
	return max(n, 0), err
}

func (p *Plain) seekAndWrite(b []byte, offset int64) (int, error) {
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
	at, err := p.Seek(0, io.SeekCurrent)
	if err == nil {
		_, err = p.Seek(offset, io.SeekStart)
	}
	return func() { _, _ = p.Seek(at, io.SeekStart) }, err // a seek back to an earlier offset cannot fail
}

// Info describes the open file.
func (p *Plain) Info() (*Info, error) {
	if p.opened != nil {
		return new(*p.opened), nil
	}
	return p.fs.describe(p.Stat())
}
