package basefs

import (
	"errors"
	"syscall"
	"time"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/internal/ondisk"
)

// Stat describes the open file as it is now.
func (f *File) Stat() (*backend.Info, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.stat()
}

// errNoLongerAFile is for a file that the base now calls a folder.
var errNoLongerAFile = errors.New("the base describes the open file as a folder")

func (f *File) stat() (*backend.Info, error) {
	info, err := f.askBase()
	if err == nil && info.Bytes == 0 && f.seen.Bytes > 0 { // a base may make that size up when a request fails
		info, err = f.askBase()
	}
	if err == nil && info.IsDir() {
		return nil, errNoLongerAFile
	}
	return info, err
}

func (f *File) askBase() (*backend.Info, error) {
	switch {
	case f.upload != nil || !f.hasName() && !f.held():
		return new(*f.seen), nil
	case f.handle == nil || !f.GrowsInView(): // an object's handle may drop its download in Stat
		return f.base.Stat(f.path())
	}
	return f.handle.Info()
}

// Refresh takes in what other processes have done, and reports whether the
// contents may have changed.
func (f *File) Refresh() (changed bool, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	now, err := f.stat()
	if err != nil {
		return false, err
	}
	return f.see(now), nil
}

// Follow is Refresh for a writer: a file that another process has replaced is opened anew.
func (f *File) Follow() (changed bool, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for range 100 { // each round takes another process's replace
		now, err := f.stat()
		if err != nil {
			return false, err
		}
		successor := f.successor(now)
		if successor == nil {
			return f.see(now), nil
		}
		if !f.reopen() {
			break
		}
	}
	return false, ErrChanged
}

func (f *File) see(now *backend.Info) (changed bool) {
	same, known := now.Same(f.seen)
	changed = now.Renewals != f.seen.Renewals || known && !same || now.Bytes != f.seen.Bytes
	if changed || !now.Modified.Equal(f.seen.Modified) { // a log is mended in place
		f.ends = ends{}
	}
	if changed && !f.GrowsInView() {
		f.release()
	}
	f.seen = now
	return changed
}

// AwaitWrite is Refresh for a file that seems to end in the middle of another
// process's write. On a disk, it finds the size at which that write ends.
func (f *File) AwaitWrite() (changed bool, err error) {
	before := f.Size()
	if changed, err = f.Refresh(); err != nil {
		return false, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if system := f.system(); system != nil {
		// A wrapper or a cache may show another size than the disk's.
		if size, ok := ondisk.SizeBetweenWrites(system, f.seen.Bytes); ok && f.reaches(size) {
			f.seen.Bytes = size
			f.ends = ends{}
		}
	}
	return changed || f.seen.Bytes != before, nil
}

// reaches reports that the file has grown from the size last seen to size, or further.
func (f *File) reaches(size int64) bool {
	now, err := f.stat()
	return err == nil && f.seen.Bytes <= size && size <= now.Bytes
}

// RefreshAttributes takes in a change that leaves the contents alone.
func (f *File) RefreshAttributes() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if now, err := f.stat(); err == nil {
		f.seen.Bits = now.Bits
		f.seen.Modified = now.Modified
		f.seen.Owner = now.Owner
		f.seen.CopyBits = now.CopyBits
	}
}

// successor returns the file that has been put in the place of the held one, as
// opposed to one that has got its name after it was moved away.
func (f *File) successor(now *backend.Info) *backend.Info {
	if !f.held() || !f.hasName() || !now.MayBeReplacedAt(f.given) || f.base.Key(f.path()) != f.key {
		return nil
	}
	named, err := f.base.Stat(f.path())
	if err != nil || !named.Bits.IsRegular() {
		return nil
	}
	if same, _ := named.Same(now); same {
		return nil
	}
	return named
}

// IsAt reports whether path leads to this file.
func (f *File) IsAt(path string) (bool, error) {
	now, err := f.Stat()
	if err != nil {
		return false, err
	}
	return f.isAt(path, now)
}

func (f *File) isAt(path string, now *backend.Info) (bool, error) {
	named, err := f.base.Stat(path)
	if backend.Missing(err) || backend.Refuses(err) || errors.Is(err, syscall.ENOTDIR) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	if same, known := named.Same(now); known {
		return same, nil
	}
	return f.upload != nil || named.Like(now), nil
}

// isAtOwnPath reports whether the file still has its path.
func (f *File) isAtOwnPath(now *backend.Info) (bool, error) {
	if !f.hasName() {
		return false, nil
	}
	return f.isAt(f.path(), now)
}

// SetTime sets the time of the last change, where the base lets it.
func (f *File) SetTime(t time.Time) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.isWholeObject() {
		return
	}
	if now, err := f.stat(); err == nil {
		if there, _ := f.isAtOwnPath(now); there {
			_ = f.base.Chtimes(f.path(), t, t) // only an owner may
		}
	}
}
