package backend

import (
	"io"
	"io/fs"
	"os"
	"sync"
	"syscall"

	"github.com/spf13/afero"
)

// afero's gcsfs. Its OpenFile makes no object with Google's client from v1.51 on, nor under a name that starts another.
// FewEntries is left out, as it panics if a folder has fewer entries than were asked for.
func init() {
	register(&Backend{
		Name:      "GcsFs",
		Traits:    Distant | Objects | WholeObjects | RenameKeepsSettings | StatsFolders | CreatesOnly,
		Recognize: definedIn("/gcsfs"),
		Mend:      func(base afero.Fs, isAlone bool) afero.Fs { return &gcsFs{Fs: base, ownsHandles: isAlone} },
	})
}

// A gcsFs stands in front of a base that has gcsfs among its layers, and keeps two faults of that
// away from its user:
//
//   - gcsfs keeps a map of the files that it has created, without a lock in v1.15.0, and with
//     only half of one on its main branch. Unlike a bare edit, ours changes that map.
//   - Its Seek calls log.Printf, which deadlocks if the log's output is the file. It also hides errors.
type gcsFs struct {
	afero.Fs
	// ownsHandles says that every handle ends in gcsfs, and none in a cache or another layer.
	ownsHandles bool
	created     sync.RWMutex // guards the map
}

func (g *gcsFs) Remove(name string) error {
	g.created.Lock()
	defer g.created.Unlock()
	return g.Fs.Remove(name)
}

func (g *gcsFs) RemoveAll(name string) error {
	g.created.Lock()
	defer g.created.Unlock()
	return g.Fs.RemoveAll(name)
}

func (g *gcsFs) Rename(from, to string) error {
	g.created.Lock()
	defer g.created.Unlock()
	return g.Fs.Rename(from, to)
}

func (g *gcsFs) Create(name string) (afero.File, error) {
	g.created.Lock()
	defer g.created.Unlock()
	return g.wrap(g.Fs.Create(name))
}

func (g *gcsFs) Open(name string) (afero.File, error) {
	g.created.RLock()
	defer g.created.RUnlock()
	return g.wrap(g.Fs.Open(name))
}

func (g *gcsFs) OpenFile(name string, flag int, perm fs.FileMode) (afero.File, error) {
	turn := g.created.RLocker()
	if flag&os.O_TRUNC != 0 { // gcsfs then calls Create
		turn = &g.created
	}
	turn.Lock()
	defer turn.Unlock()
	if !g.ownsHandles || flag&os.O_APPEND == 0 {
		return g.wrap(g.Fs.OpenFile(name, flag, perm))
	}
	file, err := g.wrap(g.Fs.OpenFile(name, flag&^os.O_APPEND, perm)) // for which gcsfs calls Seek
	if err != nil || flag&(os.O_CREATE|os.O_TRUNC) != 0 {             // with those, it opens only an empty file
		return file, err
	}
	if _, err := file.Seek(0, io.SeekEnd); err != nil {
		_ = file.Close() // it was only opened
		return nil, err
	}
	return file, nil
}

func (g *gcsFs) wrap(file afero.File, err error) (afero.File, error) {
	if err != nil || !g.ownsHandles {
		return file, err
	}
	return &gcsFile{File: file}, nil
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

func (f *gcsFile) WriteString(s string) (int, error) { return f.Write([]byte(s)) }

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
