package basefs

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
)

// An Opening is how a caller has asked for a file.
type Opening struct {
	Flag int
	Perm fs.FileMode
	// ByCreate stands for the Create method, which on SFTP and S3 is not the
	// same as OpenFile with its flags.
	ByCreate bool
}

const accessBits = os.O_RDONLY | os.O_WRONLY | os.O_RDWR

func (b *FS) openFile(path string, flag int, perm fs.FileMode) (afero.File, error) {
	if flag == os.O_RDONLY {
		return b.fs.Open(path)
	}
	if flag&os.O_APPEND != 0 && b.stack.Is(backend.InProcess) { // MemMapFs then reads the size without a lock
		b.endLock().Lock()
		defer b.endLock().Unlock()
	}
	file, err := b.fs.OpenFile(path, flag, perm)
	if err != nil && b.stack.Has(backend.ChmodsAtOpen) && backend.IsHandle(file) {
		_ = file.Close() // it is open, though its chmod has failed
	}
	return file, err
}

// openExisting passes the file's own mode, which SFTP applies at every OpenFile.
func (b *FS) openExisting(path string, flag int, info *Info) (afero.File, error) {
	if flag != os.O_RDONLY && b.stack.Cached { // The cache would copy the file through a handle that cannot read. An Open makes it copy first.
		if file, err := b.fs.Open(path); err == nil {
			_ = file.Close() // it was only opened
		}
	}
	return b.openFile(path, flag&^(os.O_CREATE|os.O_EXCL), info.Bits&modeBits)
}

// create makes a file that has just been found missing.
func (b *FS) create(path string, how Opening) (afero.File, error) {
	if how.ByCreate {
		return b.fs.Create(path)
	}
	flag := how.Flag &^ (os.O_CREATE | os.O_EXCL | os.O_TRUNC)
	if b.stack.Cached { // it reads the new file through this handle
		flag = flag&^accessBits | os.O_RDWR
	}
	file, err := b.openFile(path, flag|os.O_CREATE|os.O_EXCL, how.Perm)
	if err == nil || Missing(err) {
		return file, err
	}
	if b.stack.Is(backend.CreatesOnly) {
		if _, statErr := b.Stat(path); Missing(statErr) {
			return b.fs.Create(path)
		}
	}
	if isUnsupported(err) && b.stack.Is(backend.UploadsOnly) || !b.createdDespite(path, err) {
		return b.createOtherwise(path, err)
	}
	// A cache opens the file twice, and fails at its own first result.
	if file, err = b.openFile(path, flag, how.Perm); err != nil {
		_ = b.fs.Remove(path) // the first error is the one to tell
		return nil, err
	}
	return file, nil
}

// createOtherwise follows an exclusive create that has failed with err, and has made no file.
func (b *FS) createOtherwise(path string, err error) (afero.File, error) {
	if b.stack.Cached && isUnsupported(err) { // an object store lies beneath
		return b.fs.Create(path)
	}
	if b.stack.Has(backend.VagueErrors) {
		if _, statErr := b.fs.Stat(path); statErr == nil {
			return nil, syscall.EEXIST
		}
	}
	return nil, err
}

// isUnsupported reports an error that may only mean that the base cannot open a
// file in the way that was asked.
func isUnsupported(err error) bool {
	if err == nil {
		return false
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno == syscall.EINVAL || errors.Is(errno, errors.ErrUnsupported)
	}
	return !Refuses(err) && !Missing(err) && !errors.Is(err, fs.ErrExist)
}

// createdDespite reports that an exclusive create made its file before it failed.
func (b *FS) createdDespite(path string, err error) bool {
	if info, statErr := b.Stat(path); statErr != nil || !info.Bits.IsRegular() || info.Bytes > 0 {
		return false
	}
	if !errors.Is(err, fs.ErrExist) && !b.stack.Has(backend.VagueErrors) || b.stack.Cached {
		return true
	}
	if b.stack.Known && !b.stack.Has(backend.VagueErrors) {
		return false
	}
	// The empty file may be another process's. It is ours if a create under a new, random name fails in the same way.
	probe := paths.Beside(path, b.names.Temp())
	file, err := b.openFile(probe, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		_ = file.Close() // it is empty
	}
	return b.fs.Remove(probe) == nil && err != nil
}

// Create makes a stored file that has just been found missing.
func (b *FS) Create(path string, how Opening) (*File, error) {
	mode, access := os.O_WRONLY, updating
	if b.stack.Known {
		mode = os.O_RDWR
	}
	if how.Flag&os.O_APPEND != 0 {
		mode, access = mode|os.O_APPEND, appending
	}
	how.Flag = mode | b.storedFlag
	file, err := b.create(path, how)
	reads := b.stack.Known || how.ByCreate
	if isUnsupported(err) && how.Flag&^os.O_WRONLY != 0 && !how.ByCreate { // an object store only writes
		reads = false
		file, err = b.create(path, Opening{Flag: os.O_WRONLY, Perm: how.Perm})
	}
	if err != nil {
		return nil, b.explainRefusal(path, err)
	}
	f := b.File(path, &Info{Bits: how.Perm, origin: noOrigin, backend: backend.Store}) // until the base describes it
	if b.stack.Is(backend.WholeObjects) {
		f.seen.backend = b.stack.Main()
	}
	if err := f.start(file, access, reads); err != nil {
		_ = file.Close()               // the first error is the one to tell
		if how.Flag&os.O_APPEND == 0 { // others may have written to a log already
			_ = b.fs.Remove(path)
		}
		return nil, err
	}
	return f, nil
}

// start takes the handle that has created the file.
func (f *File) start(file afero.File, access access, reads bool) error {
	if f.fs.stack.Is(backend.UploadsOnly) { // the object appears at Close
		f.upload = file
		return nil
	}
	direct := f.fs.stack.IsDirect(file)
	var info *Info
	var err error
	if direct {
		info, err = f.fs.describe(file.Stat())
	} else {
		info, err = f.fs.describe(f.fs.fs.Stat(f.path))
	}
	if Missing(err) || err == nil && info.IsDir() { // an unknown object store shows the object only at Close, too
		f.upload = file
		return nil
	}
	if err != nil {
		return err
	}
	f.seen = info
	switch {
	case reads && f.hold(file, access):
	case !reads && direct && f.reopen():
		return file.Close()
	default:
		f.upload = file
	}
	return nil
}

// explainRefusal says why a file is missing even when it is created, if that is the
// fault of its suffix.
func (b *FS) explainRefusal(path string, err error) error {
	if !Missing(err) || b.stack.FiltersOut(strings.TrimSuffix(path, b.names.Suffix)) && strings.HasSuffix(path, b.names.Suffix) {
		return err
	}
	if dir, statErr := b.Stat(paths.Dir(path)); statErr != nil || !dir.IsDir() || b.stack.Known && !b.stack.FiltersOut(path) {
		return err
	}
	return fmt.Errorf("the base does not allow the name %s, which compression needs: %w", filepath.Base(path), Cause(err))
}
