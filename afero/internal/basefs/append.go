package basefs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
)

// ErrChanged reports a conflict with another process.
var ErrChanged = errors.New("the stored file was changed from outside while it was open")

// writing is the append that is under way.
type writing struct {
	upload *backend.Handle // takes the writes, unless the File's handle does
	// replaces says that upload may take the place of the old object when it is closed.
	replaces bool
	writes   int  // so far
	shows    bool // the first write was in the base as soon as it returned
}

// EndIsCertain is false behind a cache whose real file is out of reach. An append
// may then follow other bytes than those that were read.
func (f *File) EndIsCertain() bool { return f.held() || f.seen.Can(backend.Uncached) }

// StartAppend prepares for Write. It reports false if the base cannot append.
func (f *File) StartAppend() (bool, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.writes = 0
	if f.upload != nil {
		return true, nil
	}
	if f.held() { // the handle may lack O_APPEND
		_, err := f.handle.Seek(f.seen.Bytes, io.SeekStart)
		return true, err
	}
	upload, err := f.openByName(os.O_WRONLY | os.O_APPEND)
	if err != nil {
		return false, nil // a draft will do, or will say why not
	}
	end, err := upload.Seek(0, io.SeekEnd)
	if err != nil || end != f.seen.Bytes {
		_ = upload.Close() // it was only opened
		if err == nil {
			return false, ErrChanged
		}
		return false, nil
	}
	f.upload = upload
	return true, nil
}

func (f *File) writer() *backend.Handle {
	if f.held() {
		return f.handle
	}
	return f.upload
}

// Write appends p. It fails if another program has changed the file's size since the last Write.
func (f *File) Write(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if size, known := f.sizeInBase(); known && size != f.seen.Bytes {
		return 0, ErrChanged
	}
	n, err := f.writer().Write(p)
	f.seen.Bytes += int64(n)
	f.writes++
	if f.writes == 1 {
		f.shows = f.GrowsInView()
		if !f.writer().Can(backend.WritesAtOnce) { // an unknown wrapper may keep the bytes until Close
			size, known := f.sizeInBase()
			f.shows = known && size == f.seen.Bytes
		}
	}
	f.keepTail(p[:n])
	return n, err
}

// sizeInBase asks the handle that takes the writes. That is needless before the first write of an append.
func (f *File) sizeInBase() (size int64, known bool) {
	if f.writes == 0 || !f.shows || f.writer() == nil {
		return 0, false
	}
	info, err := f.writer().Real.Stat()
	if err != nil {
		return 0, false // the write will tell
	}
	return info.Size(), true
}

// checkNotTruncated follows the last write of an append. A truncation just before a write leaves
// either a file that is too short, or one that starts with a hole.
func (f *File) checkNotTruncated() error {
	isSmallOverANetwork := f.seen.Can(backend.Distant) && f.writes == 1 // not worth two more requests
	if f.writes == 0 || !f.held() || isSmallOverANetwork {
		return nil
	}
	if size, known := f.sizeInBase(); known && size < f.seen.Bytes {
		return ErrChanged
	}
	var first [1]byte
	if n, _ := f.handle.Real.ReadAt(first[:], 0); n == 1 && first[0] == 0 {
		return ErrChanged
	}
	return nil
}

// EndAppend makes what was written readable. An object store shows nothing before.
func (f *File) EndAppend() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	err := cmp.Or(f.endUpload(), f.checkNotTruncated())
	if err == nil {
		f.writes = 0
	}
	return err
}

func (f *File) endUpload() error {
	upload := f.upload
	if upload == nil {
		return nil
	}
	f.release() // it may not see the new bytes
	f.upload, f.replaces = nil, false
	if err := upload.Close(); err != nil || f.uploads() {
		return err
	}
	now, err := f.stat()
	switch {
	case backend.Missing(err) && f.GrowsInView(): // it has been moved, and its handle with it
		return nil
	case err != nil:
		return err
	case now.Bytes < f.seen.Bytes || now.Bytes > f.seen.Bytes && !now.Can(backend.TrueFiles):
		return fmt.Errorf("the base holds %d bytes of the %d that were written", now.Bytes, f.seen.Bytes)
	}
	now.Bytes = f.seen.Bytes
	f.seen = now
	return nil
}

// UndoAppend cuts the file back to size, where that is safe. A torn append is mended
// by the next change too, but an edit takes a copy, for which a full disk has no room.
func (f *File) UndoAppend(size int64) {
	isLog := f.IsLog()
	f.mu.Lock()
	defer f.mu.Unlock()
	now, known := f.sizeInBase()
	isOnlyOurs := (!known || now == f.seen.Bytes) && f.writes > 0 && !isLog
	if w := f.writer(); w != nil && size > 0 && f.EndIsCertain() && isOnlyOurs && w.Truncate(size) == nil {
		f.seen.Bytes = size
	}
	_ = f.abandonUpload() // the first error is the one to tell
	f.tail = nil
}

// abandonUpload leaves a replacement open, since an object store has no other way to give one up.
func (f *File) abandonUpload() error {
	abandoned := f.writing
	f.writing = writing{}
	if abandoned.upload == nil || abandoned.replaces {
		return nil
	}
	return abandoned.upload.Close()
}

// Sync asks the base to make the file durable, between appends.
func (f *File) Sync() (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.isWholeObject() || f.upload != nil:
		return nil // an object is durable once it is closed
	case f.log != nil && f.log.own != nil:
		err = f.log.own.Sync()
	case f.held() || !f.hasName() && f.handle != nil:
		err = f.handle.Sync()
	default:
		err = syncAndClose(f.openByName(os.O_RDONLY))
		if backend.Refuses(err) { // Windows wants a handle that may write
			err = syncAndClose(f.openByName(os.O_WRONLY | os.O_APPEND))
		}
	}
	if f.naming == renamed && f.seen.Can(backend.OnDisk) {
		f.naming = named
		_ = syncAndClose(f.base.OpenDir(paths.Dir(f.path()))) // not every system can
	}
	return err
}

func syncAndClose(handle *backend.Handle, err error) error {
	if err != nil {
		return err
	}
	return cmp.Or(handle.Sync(), handle.Close())
}

// lostData tells a Sync that failed from one that the base does not offer.
func lostData(err error) bool {
	return errors.Is(err, syscall.EIO) || errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}
