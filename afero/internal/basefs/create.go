package basefs

import (
	"os"

	"github.com/hzip/hzip/afero/internal/backend"
)

// Create makes a stored file that has just been found missing.
func Create(b *backend.Base, path string, how backend.Opening) (*File, error) {
	f := NewFile(b, path, b.Unseen(how.Perm))
	access, isLog := updating, how.Has(os.O_APPEND)
	how.Flag, how.Stored = os.O_WRONLY, true
	if f.seen.Can(backend.ReadsBack) {
		how.Flag = os.O_RDWR
	}
	if isLog && f.seen.Can(backend.AppendsInPlace) {
		access = appending
		how.Flag |= os.O_APPEND
	}
	handle, err := b.Open(path, nil, how)
	if backend.Unsupported(err) && how.Flag != os.O_WRONLY && !how.ByCreate { // an object store only writes
		how.Flag = os.O_WRONLY
		handle, err = b.Open(path, nil, how)
	}
	if err != nil {
		return nil, err
	}
	if err := f.start(handle, access, how.ByCreate || how.Reads()); err != nil {
		_ = handle.Close() // the first error is the one to tell
		if !isLog {        // others may have written to a log already
			_ = b.Remove(path, false)
		}
		return nil, err
	}
	return f, nil
}

// start takes the handle that has created the file. reads says that the handle may read too.
func (f *File) start(handle *backend.Handle, access access, reads bool) (err error) {
	var info *backend.Info
	if handle.Can(backend.WritesAtOnce) {
		info, err = handle.Info()
	} else if !f.uploads() {
		info, err = f.base.Stat(f.path())
	}
	if err != nil && !backend.Missing(err) {
		return err
	}
	if info == nil || info.IsDir() { // an object store shows the object only at Close
		f.upload = handle
		return nil
	}
	f.seen = info
	switch {
	case reads && f.hold(handle, access):
	case !reads && handle.Can(backend.WritesAtOnce) && f.reopen():
		return handle.Close()
	default:
		f.upload = handle
	}
	return nil
}
