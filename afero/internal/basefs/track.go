package basefs

import (
	"errors"
	"io"
	"syscall"
	"time"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
)

// Stat describes the open file as it is now.
func (f *File) Stat() (*Info, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.stat()
}

// errNoLongerAFile is for a file that the base now calls a folder.
var errNoLongerAFile = errors.New("the base describes the open file as a folder")

func (f *File) stat() (*Info, error) {
	info, err := f.askBase()
	if err == nil && info.Bytes == 0 && f.seen.Bytes > 0 { // a base may make that size up when a request fails
		info, err = f.askBase()
	}
	if err == nil && info.IsDir() {
		return nil, errNoLongerAFile
	}
	return info, err
}

func (f *File) askBase() (*Info, error) {
	switch {
	case f.upload != nil || f.naming == nameless && !f.held():
		return new(*f.seen), nil
	case f.handle == nil || f.has(backend.Objects): // gcsfs's handles drop their stream in Stat
		return f.fs.Stat(f.path)
	}
	info, err := f.fs.describe(f.handle.Stat())
	if union := backend.UnionOf(f.handle); err == nil && union != nil && f.held() {
		return f.statCached(union, info)
	}
	return info, err
}

// statCached gives a cached file the attributes of the real one. If the copy is
// stale it is renewed, as a write is about to go to both.
func (f *File) statCached(union *afero.UnionFile, cached *Info) (*Info, error) {
	real, err := f.fs.describe(union.Base.Stat())
	if err != nil {
		return nil, err
	}
	f.offset = -1
	// The last bytes of a file sum up its contents.
	if real.Bytes != cached.Bytes || !sameBytes(union.Base, union.Layer, max(real.Bytes-tailSize, 0), real.Bytes) {
		if err := union.Layer.Truncate(0); err != nil {
			return nil, err
		}
		if _, err := union.Layer.Seek(0, io.SeekStart); err != nil {
			return nil, err
		}
		if _, err := io.Copy(union.Layer, io.NewSectionReader(union.Base, 0, real.Bytes)); err != nil {
			return nil, err
		}
		f.seen.renewed = true
	}
	cached.copyBits, cached.renewed = cached.Bits, f.seen.renewed
	cached.Bytes = real.Bytes
	cached.Bits = real.Bits
	cached.identity.UID = real.identity.UID
	cached.identity.GID = real.identity.GID
	return cached, nil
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

func (f *File) see(now *Info) (changed bool) {
	same, known := now.Same(f.seen)
	changed = now.renewed || known && !same || now.Bytes != f.seen.Bytes
	if changed || !now.Modified.Equal(f.seen.Modified) { // a log is mended in place
		f.ends = ends{}
	}
	if changed && now.backend.Has(backend.Objects) {
		f.release()
	}
	now.renewed = false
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
	if system := backend.SystemFile(f.handle); system != nil && !f.fs.stack.Cached {
		// A wrapper may show another size than the disk's.
		if size, ok := sizeBetweenWrites(system, f.seen.Bytes); ok && f.reaches(size) {
			f.seen.Bytes = size
			f.offset = -1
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
		f.seen.identity.UID = now.identity.UID
		f.seen.identity.GID = now.identity.GID
		f.seen.copyBits = now.copyBits
	}
}

// successor returns the file that has been put in the place of the held one, as
// opposed to one that has got its name after it was moved away.
func (f *File) successor(now *Info) *Info {
	inPlace := now.identity.ID.WasLastAt(f.path)
	if !f.held() || f.naming == nameless || !inPlace && (!now.backend.Has(backend.OnDisk) || now.identity.Links > 0) || f.fs.Key(f.path) != f.key {
		return nil
	}
	named, err := f.fs.Stat(f.path)
	if err != nil || named.identity.ID == now.identity.ID || !named.Bits.IsRegular() {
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

func (f *File) isAt(path string, now *Info) (bool, error) {
	named, err := f.fs.Stat(path)
	if Missing(err) || Refuses(err) || errors.Is(err, syscall.ENOTDIR) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	if same, known := named.Same(now); known {
		return same, nil
	}
	return f.upload != nil || named.Like(now), nil
}

// locate reports whether the file still has its path.
func (f *File) locate(now *Info) (bool, error) {
	if f.naming == nameless {
		return false, nil
	}
	f.path = f.anchored()
	return f.isAt(f.path, now)
}

// GrowsInView reports that an open handle sees what others append. One of an object
// store goes on with the object that it has opened.
func (f *File) GrowsInView() bool { return f.has(backend.ShowsOwners) }

// Now returns a time that SetTime can give the file exactly.
func (f *File) Now() time.Time {
	return time.Now().Truncate(f.seen.backend.TimeStep) // which also drops the monotonic clock
}

// SetTime sets the time of the last change, where the base lets it.
func (f *File) SetTime(t time.Time) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if now, err := f.stat(); err == nil && !now.backend.Has(backend.Objects) {
		if there, _ := f.locate(now); there {
			_ = f.fs.Chtimes(f.path, t, t) // only an owner may
		}
	}
}
