package backend

import (
	"cmp"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/afero"
)

// A cacheFs mends a base with afero's CacheOnReadFs in it. That writes to the real file and to a
// copy, but it reads and describes only the copy, which may be stale and has another mode.
type cacheFs struct {
	Fs
	base *Base
}

func (c cacheFs) Open(path string, how Opening) (*Handle, error) {
	if how.Writes() && how.Found != nil && !how.ByCreate {
		// The cache would make its copy through this handle, which may not read. A plain Open makes the copy first.
		if reader, err := c.Fs.Open(path, Opening{}); err == nil {
			_ = reader.Close() // it was only opened
		}
	}
	h, err := c.open(path, how)
	if err != nil {
		return nil, err
	}
	if union := unionOf(h.File); union != nil {
		h.Real = union.Base
		h.readsAt = how.Stored // the union's own ReadAt moves the real file's offset
		if how.Stored && h.Can(StaysOpen) {
			h.File = &cachedFile{File: h.File, union: union, base: c.base, reads: how.Reads()}
		}
		if !pointsToFile(union.Base) { // gcsfs gives a nil pointer for a folder that only the cache has
			union.Base = nil
		}
	}
	return h, nil
}

// open works around the cache's two opens of a new file. It reads through the first, and fails at the second.
func (c cacheFs) open(path string, how Opening) (*Handle, error) {
	if how.ByCreate || !how.Exclusive() {
		return c.Fs.Open(path, how)
	}
	how.Flag = how.Flag&^os.O_WRONLY | os.O_RDWR
	h, err := c.Fs.Open(path, how)
	if err == nil || Missing(err) {
		return h, err
	}
	switch info, statErr := c.Stat(path, false); {
	case statErr == nil && info.isEmptyFile():
		how.Flag &^= os.O_CREATE | os.O_EXCL
	case Unsupported(err) && (statErr != nil || info.IsDir()): // an object store lies beneath
		how.ByCreate = true
	default:
		return nil, err
	}
	return c.Fs.Open(path, how)
}

// unionOf returns the union beneath afero's own wrappers, or nil.
func unionOf(file afero.File) *afero.UnionFile {
	if confined, ok := file.(*afero.BasePathFile); ok {
		return unionOf(confined.File)
	}
	union, _ := file.(*afero.UnionFile)
	return union
}

// A cachedFile answers for the real file, and keeps the copy like it.
type cachedFile struct {
	afero.File
	union    *afero.UnionFile
	base     *Base
	reads    bool
	renewals int
}

func (f *cachedFile) ReadAt(p []byte, offset int64) (int, error) {
	return f.union.Layer.ReadAt(p, offset)
}

func (f *cachedFile) Seek(offset int64, whence int) (int64, error) {
	if _, err := f.File.Seek(offset, whence); err != nil {
		return 0, err
	}
	return f.union.Base.Seek(0, io.SeekCurrent)
}

// Stat renews a stale copy, since a write is about to go to both files. The result keeps the copy's ID, as a Stat by name has it.
func (f *cachedFile) Stat() (fs.FileInfo, error) {
	info, err := f.base.Describe(f.File.Stat())
	if err != nil || !f.reads {
		return info, err
	}
	real, err := f.base.Describe(f.union.Base.Stat())
	if err != nil {
		return nil, err
	}
	if real.Bytes != info.Bytes || !SameEnd(f.union.Base, f.union.Layer, real.Bytes, real.Bytes) {
		f.renewals++
		_, err := f.union.Layer.Seek(0, io.SeekStart)
		if err := cmp.Or(err, f.union.Layer.Truncate(0)); err != nil {
			return nil, err
		}
		if _, err := io.Copy(f.union.Layer, io.NewSectionReader(f.union.Base, 0, real.Bytes)); err != nil {
			return nil, err
		}
	}
	info.CopyBits, info.renewals = info.Bits, f.renewals
	info.Bytes, info.Bits, info.Owner = real.Bytes, real.Bits, real.Owner
	return info, nil
}
