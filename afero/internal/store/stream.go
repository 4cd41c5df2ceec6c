package store

import (
	"io"
	"os"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// An output is the frame that is being written, if any. While there is one, it
// has all of the contents after the kept bytes, and there are no other layers.
type output struct {
	out     afero.File // may be open before a stream starts
	stream  *codec.Writer
	written *countedWriter
	next    *temp // the draft that the stream goes to; nil if it appends
}

type countedWriter struct {
	file  afero.File
	count int64
}

func (w *countedWriter) Write(p []byte) (int, error) {
	n, err := w.file.Write(p)
	w.count += int64(n)
	return n, err
}

// openOut opens the current file for appending.
func (n *Node) openOut() error {
	info, err := n.base.Stat(n.current())
	if err != nil {
		return err
	}
	// SFTP applies the mode to an existing file too.
	out, err := n.base.OpenFile(n.current(), os.O_WRONLY|os.O_APPEND, info.Mode()&modeBits)
	if err == nil {
		n.out = out
	}
	return err
}

func (n *Node) closeOut() (err error) {
	if n.out != nil {
		err, n.out = n.out.Close(), nil
	}
	return err
}

func (n *Node) writeStream(p []byte) error {
	if err := n.beginStream(); err != nil {
		return err
	}
	_, err := n.stream.Write(p)
	return err
}

// beginStream starts a frame and moves the layers into it.
func (n *Node) beginStream() (err error) {
	if n.stream != nil {
		return nil
	}
	if err := n.load(); err != nil {
		return err
	}
	appending, err := n.prepareAppend()
	if err != nil {
		return err
	}
	if !appending {
		_ = n.closeOut() // nothing was written to it
		if n.next, n.out, err = n.createTemp(n.seen.Bits.Perm() | 0o600); err != nil {
			return err
		}
	}
	n.written = &countedWriter{file: n.out}
	n.stream = codec.NewWriter(n.written, n.options...)
	var start int64
	if appending && n.kept > 0 {
		start = n.kept
		n.stream.ResetAppend(n.written, n.view.ReaderAt)
	}
	if err := n.writeLayers(start); err != nil {
		return err
	}
	n.dropPages()
	n.kept, n.tail = start, nil
	return nil
}

// prepareAppend leaves n.out at the end of the current file. It reports false if
// a draft is needed: after an edit, or because the base cannot append.
func (n *Node) prepareAppend() (bool, error) {
	if n.edited || n.unlinked || n.kept == 0 && n.stored > 0 {
		return false, nil
	}
	if n.draft == nil {
		if _, err := n.requireUnchanged(); err != nil {
			return false, err
		}
	}
	if n.out == nil && n.openOut() != nil {
		return false, nil
	}
	if n.stored == 0 {
		return true, nil
	}
	// Not every base honours O_APPEND.
	end, err := n.out.Seek(0, io.SeekEnd)
	if err == nil && end != n.stored {
		return false, errChanged
	}
	return err == nil, nil
}

func (n *Node) requireUnchanged() (*basefs.Info, error) {
	now, err := basefs.Stat(n.base, n.path)
	if err == nil && n.differs(now) {
		err = errChanged
	}
	return now, err
}

// writeLayers writes the contents from offset on to the stream.
func (n *Node) writeLayers(offset int64) error {
	for _, index := range n.pages.indexes() {
		start, end := max(index*pageSize, offset), min((index+1)*pageSize, n.size)
		if err := n.writeBelowPages(offset, start); err != nil {
			return err
		}
		if err := n.pages.writeTo(n.stream, start, end); err != nil {
			return err
		}
		offset = end
	}
	return n.writeBelowPages(offset, n.size)
}

var zeros page

func (n *Node) writeBelowPages(offset, end int64) (err error) {
	if size := min(end, n.kept) - offset; size > 0 {
		err, offset = n.stream.CopyRange(n.view.ReaderAt, offset, size), offset+size
	}
	for offset < end && err == nil {
		source := zeros[:]
		if inTail := offset - n.kept; inTail < int64(len(n.tail)) {
			source = n.tail[inTail:]
		}
		var size int
		size, err = n.stream.Write(source[:min(int64(len(source)), end-offset)])
		offset += int64(size)
	}
	return err
}

// endStream ends the frame, if there is one. All of the contents are kept bytes
// afterwards. It closes the file, as an object store shows nothing before that.
func (n *Node) endStream(sync bool) (err error) {
	if n.stream == nil {
		return nil
	}
	if err := n.stream.Close(); err != nil {
		return err
	}
	// A draft must be on disk before it replaces what is.
	if sync || (n.next != nil || n.draft != nil) && !n.unlinked {
		if err := n.out.Sync(); err != nil {
			return err
		}
	}
	if err := n.closeOut(); err != nil {
		return err
	}
	n.closeView()
	if n.next != nil {
		n.remove(n.draft)
		n.draft, n.stored = n.next, 0
	}
	n.stored += n.written.count
	n.kept, n.edited, n.output = n.size, false, output{}
	if n.unlinked {
		defer n.remove(n.draft)
		return n.load()
	}
	if n.draft == nil {
		return n.look()
	}
	return nil
}

// look notes the state of the file at path, after the node has changed it.
func (n *Node) look() error {
	now, err := basefs.Stat(n.base, n.path)
	if err == nil {
		n.seen = now
	}
	return err
}

// abandonStream undoes what it can. A torn append is mended by the next change,
// but that takes a copy of the file, for which a full disk has no room.
func (n *Node) abandonStream() {
	if n.out != nil && n.stream != nil && n.next == nil && n.stored > 0 {
		_ = n.out.Truncate(n.stored)
	}
	_ = n.closeOut()
	n.remove(n.next)
	n.output = output{}
}
