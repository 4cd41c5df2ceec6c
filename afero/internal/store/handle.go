package store

import (
	"cmp"
	"io"
	"syscall"

	"github.com/hzip/hzip/afero/internal/basefs"
)

// A Handle is an offset on an open file. Its caller checks all arguments, and
// lets no other call run beside Read, Write, Seek or Close.
type Handle struct {
	node            *node
	writes, appends bool
	offset          int64
}

func (h *Handle) Read(p []byte) (int, error) {
	n, err := h.ReadAt(p, h.offset)
	h.offset += int64(n)
	return n, err
}

// ReadAt keeps a writer from reading old bytes in the place of those it lost.
func (h *Handle) ReadAt(p []byte, offset int64) (done int, err error) {
	n := h.node
	read := func() bool {
		switch {
		case n.err != nil && (h.writes || n.view == nil):
			err = n.err
		case n.readable(offset, len(p)):
			done, err = n.read(p, offset)
		default:
			return false
		}
		return true
	}
	if !n.shared(read) {
		settleErr := n.exclusively(func() error {
			err := n.settle()
			if err == nil {
				read()
			}
			return err
		})
		err = cmp.Or(settleErr, err)
	}
	return done, err
}

func (n *node) shared(do func() bool) bool {
	n.mu.RLock()
	defer n.mu.RUnlock()
	return do()
}

// Write with O_APPEND is for logs. It commits, unless that would copy the file.
func (h *Handle) Write(p []byte) (done int, err error) {
	if !h.appends {
		done, err = h.WriteAt(p, h.offset)
		h.offset += int64(done)
		return done, err
	}
	n := h.node
	err = n.exclusively(func() error {
		n.file.Lock(true)
		defer n.file.Lock(false)
		if done, err = n.write(p, atEnd); err == nil && n.file.AppendsCheaply() {
			if err = n.commit(false); err != nil {
				done = 0
			}
		}
		h.offset = n.size
		return err
	})
	return done, err
}

func (h *Handle) WriteAt(p []byte, offset int64) (done int, err error) {
	err = h.node.exclusively(func() error {
		done, err = h.node.write(p, offset)
		return err
	})
	return done, err
}

func (h *Handle) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += h.offset
	case io.SeekEnd:
		n := h.node
		n.mu.RLock()
		defer n.mu.RUnlock()
		if n.err != nil && n.view == nil {
			return 0, n.err
		}
		offset += n.size
	}
	if offset < 0 {
		return 0, syscall.EINVAL
	}
	h.offset = offset
	return offset, nil
}

func (h *Handle) Truncate(size int64) error {
	return h.node.exclusively(func() error { return h.node.truncate(size) })
}

// Sync commits, and asks the base to make the file durable. If the base will not,
// that is an error, but one that costs no data.
func (h *Handle) Sync() error {
	n := h.node
	return n.exclusively(func() error {
		if err := n.commit(true); err != nil && !h.writes {
			return nil // the failure is the writers' to hear of
		} else if err != nil || n.nameless {
			return err
		}
		return n.file.Sync()
	})
}

// Info describes the open file.
func (h *Handle) Info() (*basefs.Info, error) {
	n := h.node
	n.mu.RLock()
	defer n.mu.RUnlock()
	if n.err != nil && n.view == nil {
		return nil, n.err
	}
	info, err := n.file.Stat()
	if basefs.Missing(err) { // a base that goes by name has lost it
		info, err = n.file.Info(), nil
	}
	if err == nil {
		n.describe(info)
	}
	return info, err
}

// Close of a writer commits.
func (h *Handle) Close() error {
	defer h.node.table.release(h.node)
	return h.node.exclusively(func() error { return h.node.leave(h.writes) })
}
