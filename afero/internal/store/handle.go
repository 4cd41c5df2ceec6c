package store

import (
	"cmp"
	"io"
	"syscall"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/codec"
)

// A Handle is an offset on an open file. Its caller checks all arguments, and
// lets no other call run beside Read, Write, Seek or Close.
type Handle struct {
	node            *node
	writes, appends bool
	offset          int64
	// appended says that offset is out of date, as the last call was an append.
	appended bool
	// clone holds the decoded block at offset for Read. It is one of the view cloneOf.
	clone, cloneOf *codec.ReaderAt

	// The node's lock guards these. They tell where that append has ended: in the stored
	// file or, once that has been measured and storedEnd is 0, in the contents.
	storedEnd, appendedTo int64
}

func (h *Handle) Read(p []byte) (int, error) {
	if _, err := h.Seek(0, io.SeekCurrent); err != nil { // which brings the offset up to date
		return 0, err
	}
	n, err := h.readAt(h.ownView, p, h.offset, 1)
	h.offset += int64(n)
	return n, err
}

func (h *Handle) ReadAt(p []byte, offset int64) (int, error) {
	return h.readAt(h.node.view, p, offset, len(p))
}

// ownView returns the handle's clone of the node's view.
func (h *Handle) ownView() *codec.ReaderAt {
	if view := h.node.view(); view != h.cloneOf && view != nil {
		h.releaseClone()
		h.clone, h.cloneOf = view.Clone(), view
	}
	return h.clone
}

func (h *Handle) releaseClone() {
	if h.clone != nil {
		h.clone.Release()
		h.clone, h.cloneOf = nil, nil
	}
}

// readAt looks for what others have appended, unless it has the least bytes without that.
func (h *Handle) readAt(view func() *codec.ReaderAt, p []byte, offset int64, least int) (done int, err error) {
	n := h.node
	served := func() bool {
		n.mu.RLock()
		defer n.mu.RUnlock()
		if err = h.failure(); err != nil || !n.isReadable(offset, len(p)) {
			return err != nil
		}
		done, err = n.read(view(), p, offset)
		return done >= least || !n.mayHaveChanged()
	}()
	if !served {
		done, err = locked(n, func() (int, error) {
			if err := cmp.Or(n.catchUpIfChanged(), n.settle()); err != nil {
				return 0, err
			}
			return n.read(view(), p, offset)
		})
	}
	if done >= least && done < len(p) {
		return done, nil // the next Read looks further
	}
	return done, err
}

// failure returns the error that has lost the changes. A reader is spared it while the stored file is at hand.
func (h *Handle) failure() error {
	if h.writes || h.node.stored.view == nil {
		return h.node.err
	}
	return nil
}

func (n *node) catchUpIfChanged() error {
	if n.mayHaveChanged() {
		return n.catchUp()
	}
	return nil
}

// Write with O_APPEND is for logs. It reaches the base, unless that would copy the file.
func (h *Handle) Write(p []byte) (int, error) {
	if !h.appends {
		done, err := h.WriteAt(p, h.offset)
		h.offset += int64(done)
		return done, err
	}
	done, err := locked(h.node, func() (int, error) { return h.node.append(h, p) })
	h.appended = h.appended || done > 0
	return done, err
}

func (h *Handle) WriteAt(p []byte, offset int64) (int, error) {
	return locked(h.node, func() (int, error) { return h.node.write(p, offset) })
}

// Seek takes the node's lock only if it needs the size, or the end of an append.
func (h *Handle) Seek(offset int64, whence int) (_ int64, err error) {
	var from int64
	switch n := h.node; {
	case whence == io.SeekEnd:
		from, err = locked(n, func() (int64, error) {
			err := cmp.Or(h.failure(), n.catchUpIfChanged())
			return n.size(), err
		})
	case whence == io.SeekCurrent && h.appended:
		from, err = locked(n, func() (_ int64, err error) {
			if h.storedEnd != 0 {
				err = n.catchUp()
			}
			return h.appendedTo, err
		})
	case whence == io.SeekCurrent:
		from = h.offset
	}
	if err != nil || from+offset < 0 {
		return 0, cmp.Or(err, error(syscall.EINVAL))
	}
	h.offset, h.appended = from+offset, false
	return h.offset, nil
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
		} else if err != nil || n.file.IsDeleted() {
			return err
		}
		return n.file.Sync()
	})
}

// Info describes the open file.
func (h *Handle) Info() (*backend.Info, error) { return locked(h.node, h.node.info) }

func (n *node) info() (info *backend.Info, err error) {
	switch {
	case n.err != nil && n.stored.view == nil:
		return nil, n.err
	case !n.mayHaveChanged():
		info = n.file.Info()
		if n.file.GrowsInView() || n.writers > 0 {
			if now, err := n.file.Stat(); err == nil {
				info = now
			} else if !backend.Missing(err) { // a base that goes by name may have lost it
				return nil, err
			}
		}
	case n.stored.behind && n.stored.view == nil: // a logger needs no view
		if err := n.notice(); err != nil {
			return nil, err
		}
		info = n.file.Info()
		info.Bytes, err = n.table.plainSize(n.file)
		return info, err
	default:
		if err := n.catchUp(); err != nil && !backend.Missing(err) {
			return nil, err
		}
		info = n.file.Info()
	}
	n.describe(info)
	return info, nil
}

// Stored returns a reader of the stored file, if that is all of the contents, and
// else nil. The reader takes no lock of the node. What it gives, bytes or an error, counts
// only if Stored returns the same reader afterwards.
func (h *Handle) Stored() *codec.ReaderAt {
	n := h.node
	n.mu.RLock()
	defer n.mu.RUnlock()
	if n.editor != nil || n.stored.behind || n.err != nil {
		return nil
	}
	return n.stored.view
}

// Close of a writer commits.
func (h *Handle) Close() error {
	defer h.node.table.release(h.node)
	h.releaseClone()
	return h.node.exclusively(func() error { return h.node.leave(h) })
}
