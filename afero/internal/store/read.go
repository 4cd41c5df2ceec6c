package store

import (
	"cmp"
	"io"

	"github.com/hzip/hzip/afero/internal/basefs"
)

// ReadAt implements io.ReaderAt, for offsets that are not negative.
func (n *Node) ReadAt(p []byte, offset int64) (int, error) {
	n.mu.RLock()
	if n.readable(offset, len(p)) {
		defer n.mu.RUnlock()
		return n.read(p, offset)
	}
	n.mu.RUnlock()
	n.mu.Lock()
	defer n.mu.Unlock()
	if err := n.settle(); err != nil {
		return 0, err
	}
	return n.read(p, offset)
}

func (n *Node) readable(offset int64, size int) bool {
	if n.view == nil && (n.kept > 0 || n.err != nil) {
		return false
	}
	return n.stream == nil || offset <= n.kept-int64(size) || offset >= n.size
}

// settle brings all of the contents into the layers.
func (n *Node) settle() error {
	if err := n.check(n.endStream(false)); err != nil {
		return err
	}
	return n.load()
}

func (n *Node) read(p []byte, offset int64) (done int, err error) {
	want := int(max(0, min(int64(len(p)), n.size-offset)))
	for done < want && err == nil {
		part, at := p[done:want], offset+int64(done)
		if !n.pages.empty() {
			part = part[:min(len(part), pageSize-int(at%pageSize))]
		}
		var got int
		if n.pages.has(at / pageSize) {
			got, err = n.pages.read(part, at)
		} else {
			got, err = n.readBelowPages(part, at)
		}
		done += got
	}
	if done < len(p) {
		err = cmp.Or(err, n.damage(), io.EOF)
	}
	return done, err
}

func (n *Node) readBelowPages(p []byte, offset int64) (done int, err error) {
	if offset < n.kept {
		if done, err = n.view.ReadAt(p[:min(int64(len(p)), n.kept-offset)], offset); err != nil || done == len(p) {
			return done, err
		}
	}
	copyOrZeros(p[done:], n.tail, offset+int64(done)-n.kept)
	return len(p), nil
}

// copyOrZeros fills p from offset on in src, as if that went on with zeros.
func copyOrZeros(p, src []byte, offset int64) {
	clear(p[copy(p, src[min(offset, int64(len(src))):]):])
}

// Size returns the plain size.
func (n *Node) Size() (int64, error) {
	n.mu.RLock()
	defer n.mu.RUnlock()
	if n.view == nil {
		return n.size, n.err
	}
	return n.size, nil
}

// Stat describes the file that the node's handles have open.
func (n *Node) Stat() (info *basefs.Info, err error) {
	n.mu.RLock()
	defer n.mu.RUnlock()
	switch {
	case n.err != nil && n.view == nil:
		return nil, n.err
	case n.unlinked || n.err != nil:
		info = new(*n.seen)
	case n.writers == 0 && n.view != nil:
		info, err = basefs.Of(n.view.file.Stat())
	default:
		info, err = basefs.Stat(n.base, n.path)
	}
	if err == nil {
		n.describe(info)
	}
	return info, err
}

// Describe corrects info, of the file at the node's path, for what the node
// knows better. It reports false if it has no writer, and so knows nothing.
func (n *Node) Describe(info *basefs.Info) bool {
	n.mu.RLock()
	defer n.mu.RUnlock()
	return n.describeWritten(info)
}

// Measure is Describe, but reads the size from the base if it must. No writer
// can start meanwhile.
func (n *Node) Measure(info *basefs.Info) (err error) {
	n.mu.RLock()
	defer n.mu.RUnlock()
	if !n.describeWritten(info) {
		info.Bytes, err = PlainSize(n.base, n.path)
	}
	return err
}

func (n *Node) describeWritten(info *basefs.Info) bool {
	if n.dirty || n.writers > 0 && n.err == nil && !n.differs(info) {
		n.describe(info)
		return true
	}
	return false
}

func (n *Node) describe(info *basefs.Info) {
	if info.Bytes = n.size; n.dirty {
		info.Modified = n.modified
	}
}
