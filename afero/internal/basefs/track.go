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

func (f *File) stat() (*backend.Info, error) {
	info, err := f.askBase()
	if err == nil && info.Bytes == 0 && f.seen.Bytes > 0 { // a base may make that size up when a request fails
		info, err = f.askBase()
	}
	if err == nil && info.IsDir() {
		return nil, errors.New("the base describes the open file as a folder")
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

// Refresh takes in what other processes have done, and reports whether the contents may have changed.
// With follow, as for a writer, a file that another process has replaced is opened anew.
func (f *File) Refresh(follow bool) (changed bool, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	const maxReplaces = 100
	now, err := f.stat()
	for replaces := 0; err == nil && follow && f.isReplaced(now); replaces++ {
		if replaces == maxReplaces || !f.reopen() {
			return false, ErrChanged
		}
		now, err = f.stat()
	}
	if err != nil {
		return false, err
	}
	changed = now.HasOtherContents(f.seen)
	if changed || !now.Modified.Equal(f.seen.Modified) { // a log is mended in place
		f.ends = ends{}
	}
	if changed && !f.GrowsInView() {
		f.release()
	}
	f.seen = now
	return changed, nil
}

// AwaitWrite is Refresh for a file that seems to end in the middle of another
// process's write. On a disk, it finds the size at which that write ends.
func (f *File) AwaitWrite() (changed bool, err error) {
	changed, err = f.Refresh(false)
	f.mu.Lock()
	defer f.mu.Unlock()
	if err != nil || f.system() == nil {
		return changed, err
	}
	if size := ondisk.SizeBetweenWrites(f.system(), f.seen.Bytes); size > f.seen.Bytes {
		if now, err := f.stat(); err == nil && size <= now.Bytes { // a wrapper or a cache may show less than the disk
			f.seen.Bytes, f.ends = size, ends{}
			return true, nil
		}
	}
	return changed, nil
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

// isReplaced reports that another file has been put in the place of the held one, as
// opposed to one that has got its name after it was moved away.
func (f *File) isReplaced(now *backend.Info) bool {
	if !f.held() || !f.hasName() || !now.MayBeReplacedAt(f.given) || f.base.Key(f.path()) != f.key {
		return false
	}
	named, err := f.base.Stat(f.path())
	return err == nil && named.Bits.IsRegular() && named.IsOtherFile(now)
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
	if !f.hasName() || backend.Missing(err) || backend.Refuses(err) || errors.Is(err, syscall.ENOTDIR) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	if named.HasIdentity() && now.HasIdentity() {
		return named.IsSameFile(now), nil
	}
	return f.upload != nil || named.Like(now), nil
}

// Now returns a time that SetTime can give the file exactly.
func (f *File) Now() time.Time { return f.seen.Now() }

// SetTime sets the time of the last change, where the base lets it.
func (f *File) SetTime(t time.Time) {
	if !f.isWholeObject() {
		if there, _ := f.IsAt(f.path()); there {
			_ = f.base.Chtimes(f.path(), t, t) // only an owner may
		}
	}
}
