package backend

import (
	"io"
	"os"
	"strings"
	"sync"
	"syscall"

	"github.com/spf13/afero"
)

// gcs is afero's gcsfs. It has no fewEntries, as it panics if a folder has fewer entries than were asked for.
var gcs = &backend{
	name:      "GcsFs",
	traits:    Distant | WholeObjects | RenameKeepsSettings | StatsFolders,
	recognize: definedIn("/gcsfs"),
	mend:      func(inner Fs, base *Base) Fs { return &gcsFs{Fs: inner, ownsHandles: base.isAlone} },
}

// TrimScheme removes what gcsfs ignores in a name, but filepath.Clean would spoil.
func TrimScheme(name string) string { return strings.TrimPrefix(name, "gs://") }

// A gcsFs mends three faults of gcsfs:
//
//   - It keeps a map of the files that it has created, without a lock in v1.15.0, and with
//     only half of one on its main branch. Unlike a bare edit, ours changes that map.
//   - Its OpenFile makes no object with Google's client from v1.51 on, nor under a name that starts another.
//   - Its Seek calls log.Printf, which deadlocks if the log's output is the file. Seek also hides errors.
type gcsFs struct {
	Fs
	// ownsHandles says that every handle ends in gcsfs, and none in a cache or another layer.
	ownsHandles bool
	created     sync.RWMutex // guards the map
}

func (g *gcsFs) Remove(path string, isDir bool) error {
	g.created.Lock()
	defer g.created.Unlock()
	return g.Fs.Remove(path, isDir)
}

func (g *gcsFs) RemoveAll(path string) error {
	g.created.Lock()
	defer g.created.Unlock()
	return g.Fs.RemoveAll(path)
}

func (g *gcsFs) Rename(from, to string, replaces bool) error {
	g.created.Lock()
	defer g.created.Unlock()
	return g.Fs.Rename(from, to, replaces)
}

func (g *gcsFs) Open(path string, how Opening) (*Handle, error) {
	h, err := g.open(path, how)
	if err == nil || how.ByCreate || !how.Exclusive() {
		return h, err
	}
	if _, statErr := g.Stat(path, false); !Missing(statErr) {
		return nil, err
	}
	how.ByCreate = true
	return g.open(path, how)
}

func (g *gcsFs) open(path string, how Opening) (*Handle, error) {
	turn := g.created.RLocker()
	if how.ByCreate || how.Has(os.O_TRUNC) { // for which gcsfs calls Create
		turn = &g.created
	}
	turn.Lock()
	defer turn.Unlock()
	if !g.ownsHandles {
		return g.Fs.Open(path, how)
	}
	startsAtEnd := how.Has(os.O_APPEND) && !how.Has(os.O_CREATE) && !how.Has(os.O_TRUNC) // with those, the file is empty
	how.Flag &^= os.O_APPEND                                                             // for which gcsfs calls Seek
	h, err := g.Fs.Open(path, how)
	if err != nil {
		return nil, err
	}
	h.File = &gcsFile{File: h.File}
	if startsAtEnd {
		if _, err := h.Seek(0, io.SeekEnd); err != nil {
			_ = h.Close() // it was only opened
			return nil, err
		}
	}
	return h, nil
}

// A gcsFile keeps its own offset. That costs nothing: gcsfs's ReadAt and WriteAt go on with
// the request that is under way, if they start where the last call has ended.
type gcsFile struct {
	afero.File
	offset int64
}

func (f *gcsFile) Read(p []byte) (int, error) {
	n, err := f.ReadAt(p, f.offset)
	f.offset += int64(n)
	return n, err
}

func (f *gcsFile) Write(p []byte) (int, error) {
	n, err := f.WriteAt(p, f.offset)
	f.offset += int64(n)
	return n, err
}

func (f *gcsFile) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += f.offset
	case io.SeekEnd:
		info, err := f.Stat()
		if err != nil {
			return 0, err
		}
		offset += info.Size()
	}
	if offset < 0 {
		return 0, syscall.EINVAL
	}
	f.offset = offset
	return offset, nil
}
