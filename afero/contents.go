package hzipfs

import (
	"io"
	"sync"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/basefs"
)

// contents are the bytes behind a handle, which checks all arguments.
type contents interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Append(p []byte) (written int, size int64, err error)
	Truncate(size int64) error
	Size() (int64, error)
	Stat() (*basefs.Info, error)
	Sync() error
}

// compressed is one handle's share of a node.
type compressed struct {
	*node
	table  *nodeTable
	writes bool
}

// ReadAt keeps a writer from reading old bytes in the place of those it lost.
func (c *compressed) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.node.ReadAt(p, offset)
	if c.writes {
		if err := c.Err(); err != nil {
			return 0, err
		}
	}
	return n, err
}

func (c *compressed) Sync() error {
	if err := c.node.Sync(); c.writes || c.Err() == nil {
		return err
	}
	return nil // the failure is the writers' to hear of
}

func (c *compressed) Close() error {
	defer c.table.release(c.node)
	return c.node.Close(c.writes)
}

// plain is a regular file that is stored as it is.
type plain struct {
	*basefs.File
	appending *sync.Mutex
}

// WriteAt seeks, as the base's own WriteAt may silently do nothing.
func (p *plain) WriteAt(b []byte, offset int64) (int, error) {
	p.Lock()
	defer p.Unlock()
	if _, err := p.Seek(offset, io.SeekStart); err != nil {
		return 0, err
	}
	n, err := p.Write(b)
	if n < len(b) && err == nil {
		err = io.ErrShortWrite
	}
	return n, err
}

func (p *plain) Append(b []byte) (int, int64, error) {
	p.appending.Lock()
	defer p.appending.Unlock()
	size, err := p.Size()
	if err != nil {
		return 0, 0, err
	}
	n, err := p.WriteAt(b, size)
	return n, size + int64(n), err
}

func (p *plain) Stat() (*basefs.Info, error) { return basefs.Of(p.File.Stat()) }

func (p *plain) Size() (int64, error) {
	info, err := p.Stat()
	if err != nil {
		return 0, err
	}
	return info.Bytes, nil
}

// special is a device, pipe or socket of the base, under the caller's name.
type special struct {
	afero.File
	name string
}

func (s *special) Name() string { return s.name }
