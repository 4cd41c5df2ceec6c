package basefs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
)

// ErrChanged reports a conflict with another process.
var ErrChanged = errors.New("the stored file was changed from outside while it was open")

// EndIsCertain is false behind a cache whose real file is out of reach. An append
// may then follow other bytes than those that were read.
func (f *File) EndIsCertain() bool {
	return !f.fs.stack.Cached || f.held() && backend.UnionOf(f.handle) != nil
}

// StartAppend prepares for Write. It reports false if the base cannot append.
func (f *File) StartAppend() (bool, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.streamed = 0
	switch {
	case f.upload != nil:
		return true, nil
	case f.held() && f.seen.Bytes == f.offset && f.EndIsCertain():
		return true, nil
	case f.held() && f.EndIsCertain(): // not every base honours O_APPEND
		_, err := f.handle.Seek(f.seen.Bytes, io.SeekStart)
		return true, err
	case f.held():
		_, err := f.handle.Seek(0, io.SeekEnd)
		return true, err
	case f.has(backend.UploadsOnly) || f.naming == nameless:
		return false, nil
	}
	upload, err := f.fs.openExisting(f.path, os.O_WRONLY|os.O_APPEND, f.seen)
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

func (f *File) writer() afero.File {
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
	f.streamed++
	n, err := f.writer().Write(p)
	n = max(n, 0)
	f.seen.Bytes += int64(n)
	f.offset = f.seen.Bytes
	if f.streamed == 1 {
		f.writesShow = f.fs.stack.IsDirect(f.writer()) || f.wrapperShows(f.seen.Bytes)
	}
	if n > smallSize || len(f.tail)+n > 2*packetSize {
		f.tail = nil
	}
	if n <= smallSize && (len(f.tail) > 0 || int64(n) == f.seen.Bytes) {
		f.tail = append(f.tail, p[:n]...)
	}
	return n, err
}

// wrapperShows reports that an unknown wrapper has passed a write on at once.
func (f *File) wrapperShows(size int64) bool {
	if !f.GrowsInView() {
		return false
	}
	info, err := backend.BeneathCache(f.writer()).Stat()
	return err == nil && info.Size() == size
}

// sizeInBase asks the handle that takes the writes. That is needless before the first of an append.
func (f *File) sizeInBase() (size int64, known bool) {
	writer := f.writer()
	if f.streamed == 0 || writer == nil || !f.GrowsInView() || !f.writesShow {
		return 0, false
	}
	info, err := backend.BeneathCache(writer).Stat()
	if err != nil {
		return 0, false // the write will tell
	}
	return info.Size(), true
}

// checkNotTruncated follows the last write of an append. A truncation just before a write leaves
// either a file that is too short, or one that starts with a hole.
func (f *File) checkNotTruncated() error {
	isSmallOverANetwork := f.has(backend.Distant) && f.streamed == 1 // not worth two more requests
	if f.streamed == 0 || !f.GrowsInView() || isSmallOverANetwork {
		return nil
	}
	if size, known := f.sizeInBase(); known && size < f.seen.Bytes {
		return ErrChanged
	}
	if !f.held() || f.fs.stack.Cached { // a read would go by name, or to a copy
		return nil
	}
	var first [1]byte
	if n, _ := f.read(first[:], 0); n == 1 && first[0] == 0 {
		return ErrChanged
	}
	return nil
}

// EndAppend makes what was written readable. An object store shows nothing before.
func (f *File) EndAppend() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	err := f.endUpload()
	if err == nil {
		err = f.checkNotTruncated()
	}
	if err == nil {
		f.streamed = 0
	}
	return err
}

func (f *File) endUpload() error {
	if f.upload == nil {
		return nil
	}
	f.release() // it may not see the new bytes
	upload := f.upload
	f.upload = nil
	if err := upload.Close(); err != nil || f.has(backend.UploadsOnly) {
		return err
	}
	now, err := f.stat()
	switch {
	case Missing(err) && f.has(backend.ShowsOwners): // it has been moved, and its handle with it
		return nil
	case err != nil:
		return err
	case now.Bytes < f.seen.Bytes || now.Bytes > f.seen.Bytes && !now.backend.Has(backend.ShowsOwners):
		return fmt.Errorf("the base holds %d bytes of the %d that were written", now.Bytes, f.seen.Bytes)
	}
	now.Bytes = f.seen.Bytes
	f.seen = now
	return nil
}

// UndoAppend cuts the file back to size, where that is safe. A torn append is mended
// by the next change too, but an edit takes a copy, for which a full disk has no room.
func (f *File) UndoAppend(size int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	now, known := f.sizeInBase()
	isOnlyOurs := (!known || now == f.seen.Bytes) && f.streamed > 0 && !f.isLog()
	if w := f.writer(); w != nil && size > 0 && f.EndIsCertain() && isOnlyOurs && w.Truncate(size) == nil {
		f.seen.Bytes = size
	}
	f.streamed = 0
	_ = f.abandonUpload() // the first error is the one to tell
	f.tail, f.offset = nil, -1
}

// A replacement is an upload that may take the place of the old object when it is closed.
type replacement struct{ afero.File }

func (f *File) abandonUpload() error {
	upload := f.upload
	f.upload = nil
	if _, replaces := upload.(replacement); upload == nil || replaces { // afero-s3 has no other way to give up
		return nil
	}
	return upload.Close()
}

// Sync asks the base to make the file durable, between appends.
func (f *File) Sync() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.has(backend.WholeObjects) || f.upload != nil {
		return nil // an object is durable once it is closed
	}
	var err error
	switch {
	case f.log != nil && f.log.own != nil:
		err = f.log.own.Sync()
	case f.held() || f.naming == nameless && f.handle != nil:
		err = f.handle.Sync()
	default:
		err = f.syncByName(f.path, os.O_RDONLY)
		if Refuses(err) { // Windows wants a handle that may write
			err = f.syncByName(f.path, os.O_WRONLY|os.O_APPEND)
		}
	}
	if f.naming == renamed && f.has(backend.OnDisk) {
		f.naming = named
		_ = f.syncByName(paths.Dir(f.path), os.O_RDONLY) // not every system can
	}
	return err
}

func (f *File) syncByName(path string, flag int) error {
	file, err := f.fs.openExisting(path, flag, f.seen)
	if err != nil {
		return err
	}
	return cmp.Or(file.Sync(), file.Close())
}

// lostData tells a Sync that failed from one that the base does not offer.
func lostData(err error) bool {
	return errors.Is(err, syscall.EIO) || errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}
