package basefs

import (
	"cmp"
	"os"
	"sync"
	"syscall"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"

	"github.com/hzip/hzip/afero/internal/backend"
)

// A File is a stored file: read at any offset, appended to, or replaced.
//
// Where it can, it holds one handle for reading and writing, and trusts that over
// its name. Elsewhere it goes by name, and opens a handle for each append. ReadAt
// and Info may run in parallel with any call; the other calls must take turns.
type File struct {
	fs   *FS
	path string
	key  Key // where path led when it was given

	mu      sync.Mutex
	seen    *Info      // the file as last seen. Its Bytes includes our appends since then
	handle  afero.File // nil until it is needed
	access  access     // of handle
	readErr error      // why handle only writes
	offset  int64      // of handle, or -1 if that is unknown
	upload  afero.File // takes an append, unless handle does
	log     *Log       // nil unless the file is open with O_APPEND
	// streamed counts the writes of the append that is under way. writesShow says that
	// the first was in the base as soon as it returned.
	streamed   int
	writesShow bool
	ends
	naming naming
}

// An access is what a File's handle is good for.
type access int

const (
	reading   access = iota
	streaming        // it has no ReadAt
	updating         // it writes too
	appending        // and has O_APPEND
	closed           // there will be no handle again
)

// A naming is how a File stands to its path.
type naming int

const (
	named    naming = iota
	renamed         // and its directory has not been synced since
	nameless        // it has lost its name, or is to keep it whatever happens
)

func (f *File) held() bool { return f.access == updating || f.access == appending }

// has reports that the file's back end has any of the traits.
func (f *File) has(traits backend.Traits) bool { return f.seen.backend.Has(traits) }

// noOrigin describes an object that is still being uploaded.
var noOrigin = mem.GetFileInfo(mem.CreateFile(""))

// File returns the file at path, without a call to the base.
func (b *FS) File(path string, info *Info) *File {
	f := &File{fs: b, seen: new(*info)}
	f.setPath(path)
	return f
}

// Unopened returns another File for the same path, as it was last seen.
func (f *File) Unopened() *File { return &File{fs: f.fs, path: f.path, key: f.key, seen: f.Info()} }

func (f *File) setPath(path string) {
	f.path = path
	f.key = f.fs.Key(path)
	if !keepsOpenFiles && f.fs.isBareDisk { // it is opened by name again and again, perhaps from another working directory
		f.path = string(f.key)
	}
}

// Info describes the file as it was last seen.
func (f *File) Info() *Info {
	f.mu.Lock()
	defer f.mu.Unlock()
	return new(*f.seen)
}

// Size returns the stored size.
func (f *File) Size() int64 { return f.seen.Bytes }

// Key returns the Key of the file's path.
func (f *File) Key() Key { return f.key }

// Moved gives the file's new path.
func (f *File) Moved(path string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.setPath(path)
	if f.has(backend.Objects) {
		f.release()
	}
}

// Unlinked says that the file has lost its name. It reports whether that was its
// only one.
func (f *File) Unlinked() bool {
	now, err := f.Stat()
	f.mu.Lock()
	defer f.mu.Unlock()
	f.naming = nameless
	return err != nil || now.identity.Links == 0
}

// Pin opens the file, so that it can be read once its name is gone.
func (f *File) Pin() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.open()
}

func (f *File) open() error {
	switch {
	case f.access == closed:
		return os.ErrClosed
	case f.handle != nil:
		return nil
	case f.naming == nameless:
		return syscall.ENOENT
	}
	handle, err := f.fs.openFile(f.anchored(), os.O_RDONLY|f.fs.storedFlag, 0)
	if err == nil {
		f.handle, f.offset = handle, 0
	}
	return err
}

// anchored is the file's path, mended if the working directory has changed.
func (f *File) anchored() string {
	if f.has(backend.OnDisk) && string(f.key) != f.path && f.fs.Key(string(f.key)) == f.key && f.fs.Key(f.path) != f.key {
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
	handle, writes := f.handle, f.held()
	f.handle = nil
	f.access = reading
	f.readErr = nil
	if writes {
		return f.seen.identity.ID.CloseKeepingTime(handle)
	}
	return handle.Close()
}

// AllowWrites asks for permission to write, and makes a union copy the file up.
// With replacing, the caller wants none of the old contents.
func (f *File) AllowWrites(replacing bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	// Create needs no chmod, which a server may forbid.
	createServes := replacing && f.fs.stack.Has(backend.ChmodsAtOpen) && f.seen.Bits&0o200 != 0
	if f.held() || f.upload != nil || f.has(backend.WholeObjects) || createServes && f.has(backend.ChmodsAtOpen) {
		return nil // on an object store or over SFTP, the check would take more requests than the write
	}
	if f.fs.stack.Known && f.reopen() {
		return nil
	}
	handle, err := f.fs.openExisting(f.path, os.O_WRONLY|os.O_APPEND, f.seen)
	if isUnsupported(err) || createServes && Refuses(err) {
		return nil // a draft may do
	}
	if err != nil {
		return err
	}
	if !f.fs.stack.Known && f.fs.stack.IsDirect(handle) {
		f.reopen()
	}
	return handle.Close()
}

// reopen tries to hold the file with O_APPEND.
func (f *File) reopen() bool {
	handle, err := f.fs.openExisting(f.path, os.O_RDWR|os.O_APPEND|f.fs.storedFlag, f.seen)
	if err != nil {
		return false
	}
	if !f.hold(handle, appending) {
		_ = handle.Close() // it was only opened
		return false
	}
	return true
}

// hold keeps a handle that reads and writes, if it can be trusted with both.
func (f *File) hold(handle afero.File, access access) bool {
	if !f.fs.stack.IsDirect(handle) || !keepsOpenFiles && backend.ReachesDisk(handle) {
		return false
	}
	f.release()
	f.handle = handle
	f.access = access
	f.offset = -1
	f.markLog()
	return true
}

// Close waits for a ReadAt that is under way. An append must have been ended or undone.
func (f *File) Close() error {
	logErr := f.CloseLog()
	f.mu.Lock()
	defer f.mu.Unlock()
	err := cmp.Or(logErr, f.abandonUpload(), f.closeHandle())
	f.access = closed
	return err
}
