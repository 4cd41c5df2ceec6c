package basefs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/internal/ondisk"
)

// A Log is a File as a codec.LogFile. It goes past what the File remembers, since
// other programs write too. Its calls take turns with the File's calls.
type Log struct {
	file *File
	// own has O_APPEND. It is nil if the File's handle serves, and after a write that
	// showed only once it was closed.
	own afero.File
	end int64 // as last seen or made
}

// OpenLog returns the file's Log, or nil if the base cannot append without a copy.
// Until CloseLog, the file is not replaced.
func (f *File) OpenLog() (*Log, error) {
	if f.fs.stack.Has(backend.WholeObjects) || f.has(backend.WholeObjects) {
		return nil, nil
	}
	if err := f.EndAppend(); err != nil { // of the handle that has created it
		return nil, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	log := &Log{file: f}
	if _, err := log.writer(); isUnsupported(err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	f.log = log
	f.markLog()
	return log, nil
}

// CloseLog ends what OpenLog began.
func (f *File) CloseLog() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	log := f.log
	if log == nil {
		return nil
	}
	f.log = nil
	if system := backend.SystemFile(f.handle); system != nil {
		ondisk.MarkAsLog(system, false)
	}
	return log.closeOwn()
}

// markLog tells other processes not to replace the file, if it is a log.
func (f *File) markLog() {
	if system := backend.SystemFile(f.handle); system != nil && f.log != nil {
		ondisk.MarkAsLog(system, true)
	}
}

func (f *File) isLog() bool { return f.log != nil || f.isOthersLog() }

// IsOthersLog reports that another process has the file open with O_APPEND. Only a disk on Linux can tell.
func (f *File) IsOthersLog() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.isOthersLog()
}

func (f *File) isOthersLog() bool {
	if !f.has(backend.OnDisk) || f.open() != nil {
		return false
	}
	system := backend.SystemFile(f.handle)
	return system != nil && ondisk.IsMarkedAsLog(system)
}

// writer returns a handle with O_APPEND, on the file that the File reads.
func (l *Log) writer() (afero.File, error) {
	f := l.file
	switch {
	case l.own != nil:
		return l.own, nil
	case f.access == appending:
		return f.handle, nil
	}
	if err := f.open(); Refuses(err) {
		return l.openUnreadable(err)
	}
	own, err := l.openByName(os.O_WRONLY|os.O_APPEND, stretch{})
	l.own = own
	return own, err
}

// openUnreadable is writer for a file that may only be written. The handle then stands for the file.
func (l *Log) openUnreadable(refusal error) (afero.File, error) {
	f := l.file
	handle, err := f.fs.openExisting(f.anchored(), os.O_WRONLY|os.O_APPEND, f.seen)
	if err != nil {
		return nil, err
	}
	if f.hold(handle, appending) {
		f.readErr = refusal
	} else {
		l.own = handle
	}
	return handle, nil
}

// A stretch is some bytes of a file.
type stretch struct{ start, end int64 }

// openByName fails unless the name still leads to the file that the File reads. toOverwrite may be empty.
func (l *Log) openByName(flag int, toOverwrite stretch) (afero.File, error) {
	f := l.file
	if err := f.open(); err != nil {
		return nil, err
	}
	f.markLog()
	handle, err := f.fs.openExisting(f.anchored(), flag, f.seen)
	if err != nil || !f.has(backend.ShowsOwners) { // on other bases a log is never overwritten, so a wrong file cannot be harmed
		return handle, err
	}
	if err := l.checkSame(handle, toOverwrite); err != nil {
		_ = handle.Close() // it was only opened
		return nil, err
	}
	return handle, nil
}

// checkSame compares a new handle with the File's. Where files have no identity, as over SFTP, it
// must show the same size, and the same bytes in and before the stretch that is to be overwritten.
// A repair that is right for one of two such files is right for the other.
func (l *Log) checkSame(handle afero.File, toOverwrite stretch) error {
	f := l.file
	before, err := f.stat()
	if err != nil {
		return err
	}
	opened, err := f.fs.describe(handle.Stat())
	if err != nil {
		return err
	}
	same, known := opened.Same(before)
	if !known {
		after, err := f.stat() // others may be appending
		if err != nil {
			return err
		}
		same = before.Bytes <= opened.Bytes && opened.Bytes <= after.Bytes
		if same && toOverwrite.end > 0 {
			f.offset = -1
			same = sameBytes(handle, f.handle, max(toOverwrite.start-tailSize, 0), toOverwrite.end)
		}
	}
	if !same {
		return ErrMoved
	}
	return nil
}

// ErrMoved reports that a file has lost its name just as it was needed.
var ErrMoved = fmt.Errorf("another program moved the file: %w", os.ErrNotExist)

func (l *Log) closeOwn() error {
	own := l.own
	if own == nil {
		return nil
	}
	l.own = nil
	return own.Close()
}

// Seek tells the end of the file, or of the last write.
func (l *Log) Seek(_ int64, whence int) (int64, error) {
	f := l.file
	f.mu.Lock()
	defer f.mu.Unlock()
	if whence == io.SeekCurrent && l.own == nil && f.access != appending {
		return l.end, nil
	}
	writer, err := l.writer()
	if err != nil {
		return 0, err
	}
	if f.has(backend.InProcess) { // MemMapFs reads the size without a lock
		f.fs.endLock().Lock()
		defer f.fs.endLock().Unlock()
	}
	f.offset = -1
	offset, err := writer.Seek(0, whence)
	if union := backend.UnionOf(writer); union != nil && err == nil && f.EndIsCertain() { // that was the cached copy's answer
		offset, err = union.Base.Seek(0, io.SeekCurrent)
	}
	if err == nil {
		l.end = offset
	}
	return offset, err
}

// End returns where the last write has ended, unless another came just before it.
func (l *Log) End() int64 { return l.end }

// Write follows a Seek to the end. It returns once the bytes show in the base.
func (l *Log) Write(p []byte) (int, error) {
	f := l.file
	f.mu.Lock()
	defer f.mu.Unlock()
	writer, err := l.writer()
	if err != nil {
		return 0, err
	}
	f.offset, f.ends = -1, ends{}
	plain := Plain{File: writer, fs: f.fs, backend: f.seen.backend, appends: f.has(backend.InProcess)}
	n, err := plain.Write(p)
	if err != nil && n == 0 && f.has(backend.LosesShortCount) {
		return l.findPartOf(p, writer), err
	}
	l.end += int64(n)
	if err != nil || f.fs.stack.IsDirect(writer) {
		return n, err
	}
	if now, err := f.stat(); err == nil && now.Bytes >= l.end {
		return n, nil
	}
	f.release() // it may not see the new bytes
	return n, l.closeOwn()
}

// findPartOf returns how much of p a failed write has left at the end of the file, and moves writer there.
func (l *Log) findPartOf(p []byte, writer afero.File) int {
	end, err := writer.Seek(0, io.SeekEnd)
	if err != nil || end <= l.end {
		return 0
	}
	part := make([]byte, min(end-l.end, int64(len(p)-1)))
	if _, err := l.file.read(part, end-int64(len(part))); err != nil {
		return 0
	}
	for !bytes.HasPrefix(p, part) { // another writer's frames may have come first
		part = part[1:]
	}
	l.end = end
	return len(part)
}

func (l *Log) ReadAt(p []byte, offset int64) (int, error) {
	l.file.mu.Lock()
	defer l.file.mu.Unlock()
	return l.file.read(p, offset)
}

var errNoOverwrite = errors.New("the base cannot repair a file in place")

// SurelyOverwrites reports that WriteAt works. A wrapper may prove only with the first write that it does not.
func (l *Log) SurelyOverwrites() bool {
	l.file.mu.Lock()
	defer l.file.mu.Unlock()
	return l.mayOverwrite() && (l.own == nil || l.file.fs.stack.IsDirect(l.own))
}

func (l *Log) mayOverwrite() bool {
	f := l.file
	writesShow := l.own != nil || f.access == appending
	return writesShow && f.has(backend.ShowsOwners) && f.EndIsCertain()
}

// MaxWrite returns the most bytes that another program's append cannot split, or 0 for any number.
func (l *Log) MaxWrite() int { return l.file.fs.stack.MaxWrite() }

// WriteAt opens the file once more, as a handle with O_APPEND writes only at the end.
func (l *Log) WriteAt(p []byte, offset int64) (int, error) {
	f := l.file
	f.mu.Lock()
	defer f.mu.Unlock()
	if !l.mayOverwrite() {
		return 0, errNoOverwrite
	}
	f.ends = ends{}
	if writer, err := l.writer(); err == nil && f.has(backend.InProcess) && f.fs.stack.IsDirect(writer) && !f.fs.stack.Cached {
		return writer.WriteAt(p, offset) // MemMapFs forgets O_APPEND
	}
	flag := os.O_WRONLY
	if _, hasIdentity := f.seen.Same(f.seen); !hasIdentity { // checkSame reads it then
		flag = os.O_RDWR
	}
	handle, err := l.openByName(flag, stretch{start: offset, end: offset + int64(len(p))})
	if system := backend.SystemFile(f.handle); Missing(err) && system != nil {
		handle, err = reopenForWriting(system)
	}
	if err != nil {
		return 0, err
	}
	writeAt := handle.WriteAt
	if f.fs.stack.Has(backend.LosesWriteAt) {
		writeAt = (&Plain{File: handle}).seekAndWrite
	}
	n, err := writeAt(p, offset)
	return n, errors.Join(err, handle.Close())
}

// Shared is false where it is certain that no other process has the file open.
func (l *Log) Shared() bool {
	f := l.file
	if f.has(backend.InProcess) && !f.fs.stack.Cached {
		return false
	}
	system := backend.SystemFile(f.handle)
	return system == nil || !isOnlyOpener(system)
}
