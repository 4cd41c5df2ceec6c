// Package basefs reads, creates, appends to and replaces a stored [File], in the same way on every base.
//
// Package backend has mended the base's faults. This package asks only what a file can do, through
// [backend.Traits]. A wrong guess may cost speed, but never data, a link or an object's settings.
// So whatever is not known takes the careful path: its handles either read or write, a write counts
// once it shows, and new contents are copied into place.
package basefs

import (
	"cmp"
	"os"
	"sync"
	"syscall"

	"github.com/hzip/hzip/afero/internal/backend"
)

// A File is a stored file: read at any offset, appended to, or replaced.
//
// Where it can, it holds one handle for reading and writing, and trusts that over
// its name. Elsewhere it goes by name, and opens a handle for each append. ReadAt
// and Info may run in parallel with any call; the other calls must take turns.
type File struct {
	base  *backend.Base
	given string      // the path as it was given
	key   backend.Key // where the path led then

	mu      sync.Mutex
	seen    *backend.Info   // the file as last seen. Its Bytes includes our appends since then
	handle  *backend.Handle // nil until it is needed
	access  access          // of handle
	readErr error           // why handle only writes
	log     *Log            // nil unless the file is open with O_APPEND
	naming  naming
	writing
	ends
}

// An access is what a File's handle is good for.
type access int

const (
	reading   access = iota
	updating         // it writes too
	appending        // and has O_APPEND
	closed           // there will be no handle again
)

// A naming is how a File stands to its path.
type naming int

const (
	named    naming = iota
	renamed         // and its directory has not been synced since
	nameless        // the path leads elsewhere, or must be left alone
	deleted         // and the file has no other name either
)

func (f *File) held() bool    { return f.access == updating || f.access == appending }
func (f *File) hasName() bool { return f.naming < nameless }
func (f *File) uploads() bool { return f.seen.Can(backend.Uploads) }

// GrowsInView reports that an open handle sees what others append. A handle of an object
// store goes on with the object that it has opened.
func (f *File) GrowsInView() bool { return f.seen.Can(backend.TrueFiles) }

// IsDeleted reports that nothing will read the file once it is closed.
func (f *File) IsDeleted() bool { return f.naming == deleted }

// NewFile returns the file at path, without a call to the base.
func NewFile(b *backend.Base, path string, info *backend.Info) *File {
	return &File{base: b, given: path, key: b.Key(path), seen: new(*info)}
}

// path returns the given path or, if the working directory has changed since, the absolute one.
func (f *File) path() string {
	if absolute := string(f.key); absolute != f.given && f.base.Key(f.given) != f.key && f.base.Key(absolute) == f.key {
		return absolute
	}
	return f.given
}

// Info describes the file as it was last seen.
func (f *File) Info() *backend.Info {
	f.mu.Lock()
	defer f.mu.Unlock()
	return new(*f.seen)
}

// Size returns the stored size.
func (f *File) Size() int64 { return f.seen.Bytes }

// Key returns the Key of the file's path.
func (f *File) Key() backend.Key { return f.key }

// Moved gives the file's new path.
func (f *File) Moved(path string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.given, f.key = path, f.base.Key(path)
	if !f.GrowsInView() {
		f.release()
	}
}

// Unlinked says that the file has lost its name.
func (f *File) Unlinked() {
	f.mu.Lock()
	defer f.mu.Unlock()
	now, err := f.stat()
	f.naming = deleted
	if err == nil && now.Links > 0 {
		f.naming = nameless
	}
}

// Pin opens the file, so that it can be read once its name is gone.
func (f *File) Pin() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.open()
}

func (f *File) open() (err error) {
	if f.access == closed {
		return os.ErrClosed
	}
	if f.handle == nil {
		f.handle, err = f.openByName(os.O_RDONLY)
		f.markLog(true)
	}
	return err
}

func (f *File) openByName(flag int) (*backend.Handle, error) {
	if !f.hasName() {
		return nil, syscall.ENOENT
	}
	return f.base.Open(f.path(), f.seen, backend.Opening{Flag: flag, Stored: true})
}

// release closes the handle between appends, which have been checked or are being replaced.
func (f *File) release() { _ = f.closeHandle() }

func (f *File) closeHandle() (err error) {
	if f.handle != nil {
		err = f.handle.Close()
		f.handle = nil
		f.access = reading
		f.readErr = nil
	}
	return err
}

// AllowWrites asks for permission to write, and makes a union copy the file up.
// With replacing, the caller wants none of the old contents.
func (f *File) AllowWrites(replacing bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	// A server may refuse to open a file that it lets us replace. The file's mode then decides.
	modeAnswers := replacing && f.seen.Bits&0o200 != 0 && f.seen.Can(backend.Distant|backend.TrueFiles)
	if f.held() || f.upload != nil || f.isWholeObject() || modeAnswers && f.EndIsCertain() {
		return nil // over a network, the check would take more requests than the write
	}
	if f.holdIfKnown() {
		return nil
	}
	handle, err := f.openByName(os.O_WRONLY | os.O_APPEND)
	if backend.Unsupported(err) || modeAnswers && backend.Refuses(err) {
		return nil // a draft may do
	}
	if err != nil {
		return err
	}
	if handle.Can(backend.StaysOpen) {
		f.reopen()
	}
	return handle.Close()
}

func (f *File) isWholeObject() bool { return f.seen.Can(backend.WholeObjects) }

// holdIfKnown tries to hold the file, on a base that is known to allow that.
func (f *File) holdIfKnown() bool { return f.seen.Can(backend.ReadsBack) && f.reopen() }

// reopen tries to hold the file with O_APPEND.
func (f *File) reopen() bool {
	handle, err := f.openByName(os.O_RDWR | os.O_APPEND)
	if err == nil && !f.hold(handle, appending) {
		_ = handle.Close() // it was only opened
		return false
	}
	return err == nil
}

// hold keeps a handle that reads and writes, if it can be trusted with both.
func (f *File) hold(handle *backend.Handle, access access) bool {
	if !handle.Can(backend.StaysOpen) {
		return false
	}
	f.release()
	f.handle, f.access = handle, access
	f.markLog(true)
	return true
}

// system returns the operating system's file beneath the handle, or nil.
func (f *File) system() *os.File {
	if f.handle == nil {
		return nil
	}
	return f.handle.System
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
