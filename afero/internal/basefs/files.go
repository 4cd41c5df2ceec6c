package basefs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
	"syscall"

	"github.com/spf13/afero"
)

// A File is an open file of the base whose ReadAt keeps io.ReaderAt's contract.
// Some bases move the handle's offset in it, or return short reads.
type File struct {
	afero.File
	sync.Mutex
	closed bool
}

// Close waits for a ReadAt that is under way.
func (f *File) Close() error {
	f.Lock()
	defer f.Unlock()
	f.closed = true
	return f.File.Close()
}

// ReadAt holds the file's lock.
func (f *File) ReadAt(p []byte, offset int64) (n int, err error) {
	f.Lock()
	defer f.Unlock()
	if f.closed {
		return 0, fs.ErrClosed
	}
	for n < len(p) && err == nil {
		var got int
		if got, err = f.File.ReadAt(p[n:], offset+int64(n)); got <= 0 && err == nil {
			err = io.EOF
		}
		n += max(got, 0)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) { // MemMapFs's answer past the end
		if info, statErr := f.Stat(); statErr == nil && info.Size() <= offset+int64(n) {
			err = io.EOF
		}
	}
	return n, err
}

// Create makes a file that must not exist, for writing.
func Create(base afero.Fs, path string, perm fs.FileMode) (afero.File, error) {
	return base.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
}

// IsEmptyFile is the test for a Create that failed after it made its file, as
// each does on CacheOnReadFs.
func IsEmptyFile(base afero.Fs, path string) bool {
	info, _, err := Lstat(base, path)
	return err == nil && info.Bits.IsRegular() && info.Bytes == 0
}

// Refuses reports an error that forbids writing, as opposed to one that may
// only mean that the base cannot write in the way that was asked.
func Refuses(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

// Missing reports that there is no such file.
func Missing(err error) bool { return errors.Is(err, fs.ErrNotExist) }

// Cause strips the base's own file names from err.
func Cause(err error) error {
	for {
		switch e := err.(type) { //nolint:errorlint // other wrappers have something to say
		case *fs.PathError:
			err = e.Err
		case *os.LinkError:
			err = e.Err
		default:
			return err
		}
	}
}
