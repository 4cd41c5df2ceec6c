package backend

import (
	"errors"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"

	"github.com/hzip/hzip/internal/ondisk"
)

// A Handle is an open file or folder of a base. A wrapper mends it by replacing File.
type Handle struct {
	afero.File
	Traits
	Real     afero.File // the real file beneath a cache, where that can be reached. Else the handle as the base gave it
	System   *os.File   // the operating system's file in which writes end, or nil
	MaxWrite int        // the most bytes that another program's append cannot split, or 0 for any number

	base       *Base
	layers     []afero.File // the files beneath all wrappers, a union's upper one first
	readsAt    bool         // the base's own ReadAt serves
	ownsOffset bool         // the caller uses only ReadAt, so the offset need not be put back
	mu         sync.Mutex   // held while the offset is in use
	offset     int64        // where the last ReadAt has ended, or -1 if that is not known
}

func (b *Base) newHandle(file afero.File, how Opening) *Handle {
	h := &Handle{File: file, Real: file, base: b, layers: innermost(file, 0), ownsOffset: how.Stored}
	h.System, _ = h.layers[len(h.layers)-1].(*os.File)
	if b.isDirect(file) {
		h.Traits = WritesAtOnce | StaysOpen
	}
	if !keepsOpenFiles && slices.ContainsFunc(h.layers, isSystemFile) {
		h.Traits &^= StaysOpen
	}
	h.readsAt = h.Can(WritesAtOnce) || how.Found != nil && how.Found.Can(ReadsAt)
	return h
}

func isSystemFile(file afero.File) bool {
	_, ok := file.(*os.File)
	return ok
}

func innermost(file afero.File, depth int) (found []afero.File) {
	if !isSystemFile(file) && depth < maxDepth {
		for _, inner := range slices.Backward(fields[afero.File](file)) {
			found = append(found, innermost(inner, depth+1)...)
		}
	}
	if found == nil {
		return []afero.File{file}
	}
	return found
}

func (b *Base) isDirect(file afero.File) bool {
	switch f := file.(type) {
	case *os.File, *mem.File:
		return true
	case *afero.BasePathFile:
		return b.isDirect(f.File)
	case *afero.UnionFile:
		return b.isDirect(f.Base) && b.isDirect(f.Layer)
	}
	return b.isKnown
}

// Reopen returns a handle without O_APPEND on the same file, wherever that has been moved.
func (h *Handle) Reopen() (afero.File, error) {
	if own, ok := h.layers[0].(*mem.File); ok && h.Can(WritesAtOnce) && len(h.layers) == 1 {
		return mem.NewFileHandle(own.Data()), nil
	}
	if h.System == nil {
		return nil, errors.ErrUnsupported
	}
	return ondisk.Reopen(h.System, os.O_WRONLY)
}

// Some libraries return a negative count with an error.

func (h *Handle) Read(p []byte) (int, error)              { return counted(h.File.Read(p)) }
func (h *Handle) Write(p []byte) (int, error)             { return counted(h.File.Write(p)) }
func (h *Handle) WriteAt(p []byte, at int64) (int, error) { return counted(h.File.WriteAt(p, at)) }
func counted(n int, err error) (int, error)               { return max(n, 0), err }

// Info describes the open file.
func (h *Handle) Info() (*Info, error) { return h.base.Describe(h.Stat()) }

// List returns up to count entries of an open folder, or with -1 all.
func (h *Handle) List(count int) ([]*Info, error) {
	raw, err := h.Readdir(count)
	infos := make([]*Info, len(raw))
	for i := range raw {
		infos[i], _ = h.base.Describe(raw[i], nil) // it only passes errors on
	}
	return infos, err
}

// List is like [Handle.List], for the folder at path.
func (b *Base) List(path string, count int) ([]*Info, error) {
	dir, err := b.OpenDir(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close() //nolint:errcheck // it was only read
	return dir.List(count)
}

// An appendingFile writes at the end, on the bases where O_APPEND does not do that.
type appendingFile struct {
	afero.File
	turn *sync.Mutex // held from the Seek until the Write
}

func (f appendingFile) Write(p []byte) (int, error) {
	f.turn.Lock()
	defer f.turn.Unlock()
	if _, err := f.Seek(0, io.SeekEnd); err != nil {
		return 0, err
	}
	return f.File.Write(p)
}
