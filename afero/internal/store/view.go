package store

import (
	"errors"
	"io"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// wholeFile asks openView to find the size, and to put up with damage.
const wholeFile = -1

// A view reads the plain bytes of a stored file.
type view struct {
	*codec.ReaderAt
	file   *basefs.File
	stored int64
}

func openView(base afero.Fs, path string, stored int64, options []codec.Option) (*view, error) {
	file, err := base.Open(path)
	if err != nil {
		return nil, err
	}
	v := &view{file: &basefs.File{File: file}, stored: stored}
	if stored == wholeFile {
		err = v.readAny(options)
	} else {
		v.ReaderAt, err = codec.NewReaderAt(v.file, stored, options...)
	}
	if err != nil {
		v.close()
		return nil, err
	}
	return v, nil
}

func (v *view) readAny(options []codec.Option) error {
	info, err := v.file.Stat()
	if err != nil {
		return err
	}
	v.stored = info.Size()
	v.ReaderAt, err = codec.NewReaderAt(v.file, v.stored, options...)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, codec.ErrCorrupt) || errors.Is(err, codec.ErrHeader) {
		v.ReaderAt, err = codec.Salvage(v.file, v.stored, options...)
	}
	return err
}

func (v *view) close() { _ = v.file.Close() } // it was only read

// PlainSize returns the size of a stored file, or of a damaged one the size of
// its intact start.
func PlainSize(base afero.Fs, path string) (int64, error) {
	v, err := openView(base, path, wholeFile, nil)
	if err != nil {
		return 0, err
	}
	defer v.close()
	return v.Size(), nil
}

// load opens the view, if the contents need one. A handle from before a write
// will not do: on some bases it does not see that write.
func (n *Node) load() error {
	if n.view != nil || n.kept == 0 {
		return nil
	}
	v, err := openView(n.base, n.current(), n.stored, n.options)
	if err != nil {
		return err
	}
	if v.Size() != n.kept {
		v.close()
		return errChanged
	}
	n.view = v
	return nil
}

// current is the path of the file that holds the kept bytes.
func (n *Node) current() string {
	if n.draft != nil {
		return n.pathOf(n.draft)
	}
	return n.path
}

func (n *Node) closeView() {
	if n.view != nil {
		n.view.close()
		n.view = nil
	}
}

// damage is the fault that the contents end in, until they are first changed.
func (n *Node) damage() error {
	if n.view == nil || n.dirty {
		return nil
	}
	return n.view.Err()
}

// A Snapshot reads the stored file without the node's lock. What it gives, bytes
// or an error, counts only if it is still current afterwards.
type Snapshot struct {
	*codec.ReaderAt
	node *Node
}

// Snapshot reports false unless the stored file is all of the contents.
func (n *Node) Snapshot() (Snapshot, bool) {
	n.mu.RLock()
	defer n.mu.RUnlock()
	stored := n.unchanged()
	return Snapshot{stored, n}, stored != nil
}

// Current reports that the contents have not changed.
func (s Snapshot) Current() bool {
	s.node.mu.RLock()
	defer s.node.mu.RUnlock()
	return s.node.unchanged() == s.ReaderAt
}

func (n *Node) unchanged() *codec.ReaderAt {
	if n.view == nil || n.dirty || n.edited || n.err != nil {
		return nil
	}
	return n.view.ReaderAt
}
