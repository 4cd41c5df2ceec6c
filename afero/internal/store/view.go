package store

import (
	"errors"
	"io"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// openAny opens a stored file, or of a damaged one the intact start.
func openAny(file *basefs.File, options []codec.Option) (*codec.ReaderAt, error) {
	view, err := codec.NewReaderAt(file, file.Size(), options...)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, codec.ErrCorrupt) || errors.Is(err, codec.ErrHeader) {
		return codec.Salvage(file, file.Size(), options...)
	}
	return view, err
}

// load opens the view, if the contents need one.
func (n *node) load() error {
	if n.view != nil || n.kept == 0 && (n.edited || n.stream != nil || n.current().Size() == 0) {
		return nil
	}
	view, err := codec.NewReaderAt(n.current(), n.current().Size(), n.table.options...)
	if err != nil {
		return err
	}
	if view.Size() != n.kept {
		return basefs.ErrChanged
	}
	n.view = view
	return nil
}

// current is the file that holds the kept bytes.
func (n *node) current() *basefs.File {
	if n.draft != nil {
		return n.draft
	}
	return n.file
}

// damage is the fault that the contents end in, until they are first changed.
func (n *node) damage() error {
	if n.view == nil || n.dirty {
		return nil
	}
	return n.view.Err()
}

// Stored returns a reader of the stored file, if that is all of the contents, and
// else nil. It takes no lock of the node. What it gives, bytes or an error, counts
// only if Stored returns the same reader afterwards.
func (h *Handle) Stored() *codec.ReaderAt {
	n := h.node
	n.mu.RLock()
	defer n.mu.RUnlock()
	if n.dirty || n.edited || n.err != nil {
		return nil
	}
	return n.view
}
