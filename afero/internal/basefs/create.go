package basefs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"syscall"

	"github.com/spf13/afero"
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
	file, err := b.fs.OpenFile(path, flag, perm)
	if v := reflect.ValueOf(file); err != nil && b.is(sftp) && v.Kind() == reflect.Pointer && !v.IsNil() {
		_ = file.Close() // it is open, though its chmod has failed
	}
	return file, err
}

// openExisting passes the file's own mode, which SFTP applies at every OpenFile.
func (b *FS) openExisting(path string, flag int, info *Info) (afero.File, error) {
	if flag != os.O_RDONLY && b.cache.Load() { // it would fill its layer through this handle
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
	if b.cache.Load() { // it reads the new file through this handle
		flag = flag&^accessBits | os.O_RDWR
	}
	file, err := b.openFile(path, flag|os.O_CREATE|os.O_EXCL, how.Perm)
	if err == nil || Missing(err) {
		return file, err
	}
	if !b.madeInVain(path, err) {
		if b.cache.Load() && isUnsupported(err) { // S3 lies beneath
			return b.fs.Create(path)
		}
		return nil, err
	}
	// A cache opens the file twice, and fails at its own first result.
	if file, err = b.openFile(path, flag&^accessBits|os.O_RDWR, how.Perm); err != nil {
		_ = b.fs.Remove(path) // the first error is the one to tell
		return nil, err
	}
	if _, union := unwrap(file); union != nil {
		b.cache.Store(true)
	}
	return file, nil
}

// isUnsupported reports an error that may only mean that the base cannot open a
// file in the way that was asked.
func isUnsupported(err error) bool {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno == syscall.EINVAL || errors.Is(errno, errors.ErrUnsupported)
	}
	return !Refuses(err) && !Missing(err) && !errors.Is(err, fs.ErrExist)
}

// madeInVain reports that an exclusive create made its file before it failed.
func (b *FS) madeInVain(path string, err error) bool {
	if info, statErr := b.Stat(path); statErr != nil || !info.Bits.IsRegular() || info.Bytes > 0 {
		return false
	}
	if !errors.Is(err, fs.ErrExist) && !b.is(sftp) || b.cache.Load() {
		return true
	}
	// It may be another process's, unless the same happens under a name that none knows.
	probe := filepath.Join(filepath.Dir(path), b.names.Temp())
	file, err := b.openFile(probe, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		_ = file.Close() // it is empty
	}
	return b.fs.Remove(probe) == nil && err != nil
}

// Create makes a stored file that has just been found missing.
func (b *FS) Create(path string, how Opening) (*File, error) {
	how.Flag = how.Flag&os.O_APPEND | os.O_RDWR | b.storedFlag
	file, err := b.create(path, how)
	reads := err == nil
	if err != nil && !how.ByCreate && isUnsupported(err) { // S3 only writes
		file, err = b.create(path, Opening{Flag: os.O_WRONLY, Perm: how.Perm})
	}
	if err != nil {
		return nil, err
	}
	f := b.File(path, &Info{Bits: how.Perm, origin: noOrigin, kind: opaque})
	f.upload, f.noAppend = file, !reads
	info, err := b.describe(b.fs.Stat(path))
	if Missing(err) || err == nil && info.IsDir() { // an object appears at Close
		return f, nil
	}
	if f.seen = info; err == nil && reads {
		err = f.hold(file)
	}
	if err != nil {
		_, _ = file.Close(), b.fs.Remove(path) // the first error is the one to tell
		return nil, err
	}
	return f, nil
}
