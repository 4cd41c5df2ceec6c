package basefs

import (
	"cmp"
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
	own *backend.Handle
	// End is where the last write has ended, unless another came just before it.
	End int64
	// MaxWrite is the most bytes that another program's append cannot split, or 0 for any number.
	MaxWrite int
}

// OpenLog returns the file's Log, or nil if the base cannot append without a copy.
// Until CloseLog, the file is not replaced.
func (f *File) OpenLog() (*Log, error) {
	if !f.seen.Can(backend.AppendsInPlace) {
		return nil, nil
	}
	if err := f.EndAppend(); err != nil { // this closes the handle that has created the file
		return nil, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	log := &Log{file: f}
	writer, err := log.writer()
	if backend.Unsupported(err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	log.MaxWrite = writer.MaxWrite
	f.log = log
	f.markLog(true)
	return log, nil
}

// CloseLog ends what OpenLog began.
func (f *File) CloseLog() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	err := f.closeLogHandle()
	f.markLog(false)
	f.log = nil
	return err
}

// markLog tells other processes not to replace the file, if it is a log, or clears that mark.
func (f *File) markLog(set bool) {
	if f.log != nil && f.system() != nil {
		ondisk.MarkAsLog(f.system(), set)
	}
}

// IsLog reports that this or another process has the file open with O_APPEND.
func (f *File) IsLog() bool { return f.log != nil || f.IsOthersLog() }

// IsOthersLog reports that another process has the file open with O_APPEND. Only a disk on Linux can tell.
func (f *File) IsOthersLog() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	handle := f.handle
	if handle == nil && f.seen.Can(backend.OnDisk) {
		if handle, _ = f.openByName(os.O_RDONLY); handle != nil { // a file that cannot be opened shows no mark
			defer handle.Close() //nolint:errcheck // it was only opened
		}
	}
	return handle != nil && handle.System != nil && ondisk.IsMarkedAsLog(handle.System)
}

// writer returns a handle with O_APPEND, on the file that the File reads.
func (l *Log) writer() (_ *backend.Handle, err error) {
	f := l.file
	switch {
	case l.own != nil:
		return l.own, nil
	case f.access == appending:
		return f.handle, nil
	}
	refusal := f.open()
	if !backend.Refuses(refusal) {
		l.own, err = l.openSame(os.O_WRONLY|os.O_APPEND, 0, 0)
		return l.own, err
	}
	// The file may only be written, so the writing handle must stand for it.
	handle, err := f.openByName(os.O_WRONLY | os.O_APPEND)
	if err == nil && f.hold(handle, appending) {
		f.readErr = refusal
	} else {
		l.own = handle
	}
	return handle, err
}

// ErrMoved reports that a file has lost its name just as it was needed.
var ErrMoved = fmt.Errorf("another program moved the file: %w", os.ErrNotExist)

// openSame fails unless the name still leads to the file that the File reads.
// The caller will overwrite the bytes from start to end, which may be none.
func (l *Log) openSame(flag int, start, end int64) (*backend.Handle, error) {
	f := l.file
	if err := f.open(); err != nil {
		return nil, err
	}
	handle, err := f.openByName(flag)
	if err != nil || !f.GrowsInView() { // on other bases a log is never overwritten, so a wrong file cannot be harmed
		return handle, err
	}
	if same, err := f.isSame(handle, start, end); !same {
		_ = handle.Close() // it was only opened
		return nil, cmp.Or(err, ErrMoved)
	}
	return handle, nil
}

// isSame compares a new handle with the File's. Where files have no identity, as over SFTP, it
// must show the same size, and the same bytes in and before those that are to be overwritten.
// A repair that is right for one of two such files is right for the other.
func (f *File) isSame(handle *backend.Handle, start, end int64) (bool, error) {
	before, beforeErr := f.stat()
	opened, err := handle.Info()
	if err := cmp.Or(beforeErr, err); err != nil {
		return false, err
	}
	if opened.HasIdentity() && before.HasIdentity() {
		return opened.IsSameFile(before), nil
	}
	after, err := f.stat() // others may be appending
	if err != nil || opened.Bytes < before.Bytes || opened.Bytes > after.Bytes {
		return false, err
	}
	return end == 0 || backend.SameEnd(handle, f.handle, start, end), nil
}

func (f *File) closeLogHandle() error {
	if f.log == nil || f.log.own == nil {
		return nil
	}
	defer func() { f.log.own = nil }()
	return f.log.own.Close()
}

// Seek tells the end of the file, or of the last write.
func (l *Log) Seek(_ int64, whence int) (int64, error) {
	f := l.file
	f.mu.Lock()
	defer f.mu.Unlock()
	if whence == io.SeekCurrent && l.own == nil && f.access != appending {
		return l.End, nil
	}
	writer, err := l.writer()
	if err != nil {
		return 0, err
	}
	offset, err := writer.Seek(0, whence)
	if err == nil {
		l.End = offset
	}
	return offset, err
}

// Write follows a Seek to the end. It returns once the bytes show in the base.
func (l *Log) Write(p []byte) (int, error) {
	f := l.file
	f.mu.Lock()
	defer f.mu.Unlock()
	writer, err := l.writer()
	if err != nil {
		return 0, err
	}
	f.ends = ends{}
	n, err := writer.Write(p)
	l.End += int64(n)
	if err != nil || writer.Can(backend.WritesAtOnce) {
		return n, err
	}
	if now, err := f.stat(); err == nil && now.Bytes >= l.End {
		return n, nil
	}
	f.release() // it may not see the new bytes
	return n, f.closeLogHandle()
}

func (l *Log) ReadAt(p []byte, offset int64) (int, error) {
	l.file.mu.Lock()
	defer l.file.mu.Unlock()
	return l.file.read(p, offset)
}

// SurelyOverwrites reports that WriteAt works. A wrapper may prove only with the first write that it does not.
func (l *Log) SurelyOverwrites() bool {
	return l.mayOverwrite() && (l.own == nil || l.own.Can(backend.WritesAtOnce))
}

func (l *Log) mayOverwrite() bool {
	f := l.file
	writesShow := l.own != nil || f.access == appending
	return writesShow && f.GrowsInView() && f.EndIsCertain()
}

// WriteAt opens the file once more, as a handle with O_APPEND writes only at the end.
func (l *Log) WriteAt(p []byte, offset int64) (int, error) {
	f := l.file
	f.mu.Lock()
	defer f.mu.Unlock()
	if !l.mayOverwrite() {
		return 0, errors.New("the base cannot repair a file in place")
	}
	f.ends = ends{}
	flag := os.O_WRONLY
	if !f.seen.HasIdentity() { // isSame reads it then
		flag = os.O_RDWR
	}
	var handle afero.File
	handle, err := l.openSame(flag, offset, offset+int64(len(p)))
	if backend.Missing(err) && f.handle != nil {
		handle, err = f.handle.Reopen()
	}
	if err != nil {
		return 0, err
	}
	n, err := handle.WriteAt(p, offset)
	return n, errors.Join(err, handle.Close())
}

// Shared is false where it is certain that no other process has the file open.
func (l *Log) Shared() bool {
	system := l.file.system()
	return !l.file.seen.Can(backend.InProcess) && (system == nil || !ondisk.IsOnlyOpener(system))
}
