package basefs

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"github.com/spf13/afero"
)

// ErrChanged reports a conflict with another process.
var ErrChanged = errors.New("the stored file was changed from outside while it was open")

// AppendsCheaply is false where each append copies the file.
func (f *File) AppendsCheaply() bool {
	return f.held || !f.noAppend && f.seen.kind < s3 && !f.fs.is(s3) && !f.fs.is(gcs)
}

// EndIsCertain is false behind a cache whose real file is out of reach. An append
// may then follow other bytes than those that were read.
func (f *File) EndIsCertain() bool {
	_, union := unwrap(f.handle)
	return !f.fs.cache.Load() || f.held && union != nil
}

// Lock makes other processes that call it on this file wait, on a disk.
func (f *File) Lock(take bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.setLock(take)
}

func (f *File) setLock(take bool) {
	f.locked = take
	if system, _ := unwrap(f.handle); system != nil && f.held {
		lock(system, take)
	}
}

// StartAppend prepares for Write. It reports false if the base cannot append.
func (f *File) StartAppend() (bool, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.upload != nil:
		return true, nil
	case f.held && f.seen.Bytes == f.offset && f.EndIsCertain():
		return true, nil
	case f.held && f.EndIsCertain(): // not every base honours O_APPEND
		_, err := f.handle.Seek(f.seen.Bytes, io.SeekStart)
		return true, err
	case f.held:
		_, err := f.handle.Seek(0, io.SeekEnd)
		return true, err
	case f.noAppend || f.orphan:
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
	if f.held {
		return f.handle
	}
	return f.upload
}

// Write appends p.
func (f *File) Write(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	n, err := f.writer().Write(p)
	n = max(n, 0)
	f.seen.Bytes += int64(n)
	f.offset = f.seen.Bytes
	if n > smallSize || len(f.tail)+n > 2*packetSize {
		f.tail = nil
	}
	if n <= smallSize && (len(f.tail) > 0 || int64(n) == f.seen.Bytes) {
		f.tail = append(f.tail, p[:n]...)
	}
	return n, err
}

// EndAppend makes what was written readable. An object store shows nothing before.
func (f *File) EndAppend() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.upload == nil {
		return nil
	}
	f.release() // it may not see the new bytes
	f.fragile = false
	if err := f.closeUpload(); err != nil {
		return err
	}
	now, err := f.stat()
	if err == nil {
		now.Bytes, f.seen = f.seen.Bytes, now
	}
	return err
}

// UndoAppend cuts the file back to size, where the base can. A torn append is
// mended by the next change too, but that takes a copy, for which a full disk has
// no room.
func (f *File) UndoAppend(size int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if w := f.writer(); w != nil && size > 0 && f.EndIsCertain() && w.Truncate(size) == nil {
		f.seen.Bytes = size
	}
	_ = f.closeUpload() // the first error is the one to tell
	f.tail, f.offset = nil, -1
}

func (f *File) closeUpload() error {
	upload := f.upload
	if f.upload = nil; upload == nil || f.fragile { // afero-s3 has no other way to give up
		return nil
	}
	return upload.Close()
}

// Sync asks the base to make the file durable, between appends.
func (f *File) Sync() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.seen.kind >= s3 || f.upload != nil {
		return nil // an object is durable once it is closed
	}
	var err error
	if f.held || f.orphan && f.handle != nil {
		err = f.handle.Sync()
	} else {
		err = f.syncByName(f.path, os.O_RDONLY)
		if Refuses(err) { // Windows wants a handle that may write
			err = f.syncByName(f.path, os.O_WRONLY|os.O_APPEND)
		}
	}
	if f.renamed && f.seen.kind == disk {
		f.renamed = false
		_ = f.syncByName(filepath.Dir(f.path), os.O_RDONLY) // not every system can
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
