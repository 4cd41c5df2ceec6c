package store

import (
	"cmp"
	"io"

	"github.com/hzip/hzip/codec"
)

func (n *node) readable(offset int64, size int) bool {
	if n.view == nil && n.kept > 0 {
		return false
	}
	return n.stream == nil || offset <= n.kept-int64(size) || offset >= n.size
}

// settle brings all of the contents into the layers.
func (n *node) settle() error {
	if err := n.check(n.endStream()); err != nil {
		return err
	}
	return n.load()
}

// read takes the stored bytes from view, which is the node's or a clone of it.
func (n *node) read(view *codec.ReaderAt, p []byte, offset int64) (done int, err error) {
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
			got, err = n.readBelowPages(view, part, at)
		}
		done += got
	}
	if done < len(p) {
		err = cmp.Or(err, n.damage(), io.EOF)
	}
	return done, err
}

func (n *node) readBelowPages(view *codec.ReaderAt, p []byte, offset int64) (done int, err error) {
	if offset < n.kept {
		done, err = view.ReadAt(p[:min(int64(len(p)), n.kept-offset)], offset)
		if err != nil || done == len(p) {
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
