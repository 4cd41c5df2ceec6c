package basefs

import (
	"cmp"
	"os"
	"strings"
	"sync"
	"syscall"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"
)

// A File is a stored file: read at any offset, appended to, or replaced.
//
// Where it can, it holds one handle for reading and writing, and trusts that over
// its name. Elsewhere, as on object stores, it goes by name and opens a handle for
// each append. ReadAt and Info may run in parallel with any call; the other calls
// must take turns.
type File struct {
	fs   *FS
	path string
	key  Key // where path led when it was given

	mu     sync.Mutex
	seen   *Info      // Bytes counts the appends since
	handle afero.File // nil until it is needed
	offset int64      // of handle, or -1 if that is unknown
	upload afero.File // takes an append, unless handle does
	ends

	held     bool // handle writes too
	noAppend bool // the base has refused to append
	inOrder  bool // handle has no ReadAt
	fragile  bool // closing upload would replace the old contents
	renewed  bool // a cache had a stale copy
	locked   bool
	orphan   bool // it has no name any more
	renamed  bool // and its directory has not been synced
	closed   bool
}

// noOrigin describes an object that is still being uploaded.
var noOrigin = mem.GetFileInfo(mem.CreateFile(""))

// File returns the file at path, without a call to the base.
func (b *FS) File(path string, info *Info) *File {
	return &File{fs: b, path: path, key: b.Key(path), seen: new(*info)}
}

// Info describes the file as it was last seen.
func (f *File) Info() *Info {
	f.mu.Lock()
	defer f.mu.Unlock()
	return new(*f.seen)
}

// Size returns the stored size.
func (f *File) Size() int64 { return f.seen.Bytes }

// Key is that of the file's path.
func (f *File) Key() Key { return f.key }

// Moved gives the file's new path.
func (f *File) Moved(path string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.path, f.key = path, f.fs.Key(path); f.seen.kind >= opaque {
		f.release()
	}
}

// Unlinked says that the file has lost its name. It reports whether that was its
// only one.
func (f *File) Unlinked() bool {
	now, err := f.Stat()
	f.mu.Lock()
	defer f.mu.Unlock()
	f.orphan = true
	return err != nil || now.links == 0
}

// Pin opens the file, so that it can be read once its name is gone.
func (f *File) Pin() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.open()
}

func (f *File) open() error {
	switch {
	case f.closed:
		return os.ErrClosed
	case f.handle != nil:
		return nil
	case f.orphan:
		return syscall.ENOENT
	}
	handle, err := f.fs.openFile(f.anchored(), os.O_RDONLY|f.fs.storedFlag, 0)
	if Missing(err) && f.seen.kind == s3 && strings.HasPrefix(f.path, "/") { // it lists /a as a, but does not open it so
		handle, err = f.fs.fs.Open(f.path[1:])
	}
	if err == nil {
		f.handle, f.offset = handle, 0
	}
	return err
}

// anchored is the file's path, mended if the working directory has changed.
func (f *File) anchored() string {
	if f.seen.kind == disk && string(f.key) != f.path && f.fs.Key(string(f.key)) == f.key && f.fs.Key(f.path) != f.key {
		return string(f.key)
	}
	return f.path
}

// release closes the handle, between appends.
func (f *File) release() {
	_ = f.closeHandle() // the appends have been checked, or are being replaced
}

func (f *File) closeHandle() (err error) {
	if f.handle == nil {
		return nil
	}
	if data := f.seen.id.data; data != nil && f.held { // MemMapFs's Close sets the time
		defer mem.SetModTime(data, mem.GetFileInfo(data).ModTime())
	}
	handle := f.handle
	f.handle, f.held = nil, false
	return handle.Close()
}

// AllowWrites asks for permission to write, and makes a union copy the file up.
// With replacing, the caller wants none of the old contents.
func (f *File) AllowWrites(replacing bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.held || f.upload != nil || f.seen.kind == gcs || replacing && f.seen.kind == sftp && f.seen.Bits&0o200 != 0 {
		return nil // on those two, it would take more requests than the write itself
	}
	if keepsOpenFiles && f.seen.kind < opaque {
		if handle, err := f.fs.openExisting(f.path, os.O_RDWR|os.O_APPEND|f.fs.storedFlag, f.seen); err == nil {
			if err := f.hold(handle); f.held || err != nil {
				return err
			}
			_ = handle.Close() // it was only opened
		}
	}
	handle, err := f.fs.openExisting(f.path, os.O_WRONLY|os.O_APPEND, f.seen)
	if err == nil {
		return handle.Close()
	}
	if !isUnsupported(err) {
		return err
	}
	f.noAppend = true
	return nil
}

// hold keeps a handle that reads and writes, unless it is an object store's.
func (f *File) hold(handle afero.File) error {
	kind := f.seen.kind
	if _, union := unwrap(handle); union != nil {
		f.fs.cache.Store(true)
		beneath, err := f.fs.describe(union.Base.Stat())
		if err != nil {
			return err
		}
		kind = beneath.kind
	}
	if keepsOpenFiles && kind < opaque {
		f.release()
		f.handle, f.held, f.offset, f.upload = handle, true, -1, nil
	}
	return nil
}

// Close waits for a ReadAt that is under way. An append must have been ended or undone.
func (f *File) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	return cmp.Or(f.closeUpload(), f.closeHandle())
}
