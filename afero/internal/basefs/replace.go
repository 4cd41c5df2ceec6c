package basefs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
)

// A Change is why a file gets new contents.
type Change int

const (
	// Overwrite wants nothing of the old contents.
	Overwrite Change = iota
	// Edit keeps some, so the draft is synced before it takes their place.
	Edit
	// Tidy keeps all. It is done atomically, or not at all.
	Tidy
)

var (
	// ErrBecameLog is Replace's answer if an Overwrite would drop lines that others have appended, or may.
	ErrBecameLog = errors.New("other processes append to the file")

	errNotAtomic = errors.New("the file cannot be replaced in one step")
	errOpenLog   = errors.New("the file cannot be edited while another process has it open as a log")
)

// emptyUnlessLog is Empty for an Overwrite that was asked for when the file had oldBytes.
func (f *File) emptyUnlessLog(oldBytes int64) error {
	if _, err := f.check(Overwrite, oldBytes); err != nil {
		return err
	}
	return f.Empty()
}

// Empty cuts the file to nothing, ready for Write.
func (f *File) Empty() (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.held() || f.holdIfKnown() {
		if err = f.handle.Truncate(0); err == nil {
			_, err = f.handle.Seek(0, io.SeekStart)
		}
	} else {
		err = f.startUpload()
	}
	if err == nil {
		f.seen.Bytes = 0
		f.ends = ends{}
	}
	return err
}

// startUpload truncates the file by its name.
func (f *File) startUpload() (err error) {
	f.release()
	showsAtOnce := f.seen.Can(backend.TrueFiles | backend.AppendsInPlace)
	if showsAtOnce { // other writers of a log may come first
		f.upload, err = f.openByName(os.O_WRONLY | os.O_TRUNC | os.O_APPEND)
	}
	if !showsAtOnce || backend.Unsupported(err) {
		f.upload, err = f.openByName(os.O_WRONLY | os.O_TRUNC)
		f.replaces = err == nil
	}
	return err
}

// Replace gives f the contents of a finished draft, which it uses up unless it
// fails. It renames the draft if it can. If f has moved, is a log, or would lose a
// link or a setting, it copies the draft into f. oldBytes is the stored size at the
// time when an Overwrite was asked for.
func (f *File) Replace(draft *File, change Change, oldBytes int64, sync bool) error {
	if change != Overwrite || sync {
		if err := draft.Sync(); lostData(err) {
			return err
		}
	}
	there, err := f.check(change, oldBytes) // after the sync, which takes long
	if err != nil {
		return err
	}
	beside := there && filepath.Dir(string(draft.key)) == filepath.Dir(string(f.key))
	if beside && f.mayBeRenamedOver() && !f.mustStay(change) && draft.imitate(f) == nil {
		if err := f.takeOver(draft); !backend.Refuses(err) && !errors.Is(err, syscall.EBUSY) {
			return err
		}
	}
	if change == Tidy {
		return errNotAtomic
	}
	err = f.Empty()
	if beside && errors.Is(err, errors.ErrUnsupported) { // the base writes each file only once
		return f.takeOver(draft)
	}
	if err != nil {
		return err
	}
	return f.copyIn(draft, change)
}

// mustStay reports that a new file in f's place would cut off a writer or a link.
func (f *File) mustStay(change Change) bool {
	link, _, err := f.base.HiddenLink(f.path())
	return link != nil || err != nil || change != Tidy && f.log != nil || f.IsOthersLog()
}

// copyIn fills the emptied file from the draft.
func (f *File) copyIn(draft *File, change Change) error {
	// A small log gets one write, which no other program's can split.
	buffer := make([]byte, min(draft.Size(), 1<<20))
	_, err := io.CopyBuffer(f, io.NewSectionReader(draft, 0, draft.Size()), buffer)
	if err != nil {
		f.UndoAppend(0)
	}
	err = cmp.Or(err, f.EndAppend())
	if err == nil && change == Edit {
		if syncErr := f.Sync(); lostData(syncErr) {
			err = syncErr
		}
	}
	if err != nil {
		draft.naming = nameless // so that Discard does not remove the only copy of the new contents
		return fmt.Errorf("%w (the new contents are in %s)", backend.Cause(err), filepath.Base(draft.given))
	}
	draft.Discard()
	return nil
}

// check reports whether the file has its name, and fails if a draft would drop
// another process's writes.
func (f *File) check(change Change, oldBytes int64) (there bool, err error) {
	isOthersLog := f.IsOthersLog()
	f.mu.Lock()
	defer f.mu.Unlock()
	if change == Overwrite && !f.held() && f.log == nil {
		if f.GrowsInView() && f.hasName() {
			// A file that is missing has nothing to lose, and another file is from an overwrite that came first.
			if now, err := f.base.Stat(f.path()); err == nil && !now.IsOtherFile(f.seen) && (now.Bytes > oldBytes || isOthersLog) {
				return false, ErrBecameLog
			}
		}
		return f.hasName(), nil
	}
	now, err := f.stat()
	if err != nil {
		return false, err
	}
	isReplaced := f.isReplaced(now)
	switch {
	case change == Overwrite && !isReplaced && (now.Bytes > oldBytes || isOthersLog):
		return false, ErrBecameLog
	case change == Edit && isOthersLog:
		return false, errOpenLog
	case change != Overwrite && (isReplaced || now.HasOtherContents(f.seen)):
		return false, ErrChanged
	}
	f.seen = now
	if isReplaced {
		return true, nil
	}
	there, err = f.isAt(f.path(), now)
	if !there && !f.held() && err == nil {
		err = ErrChanged
	}
	return there, err
}

func (f *File) takeOver(draft *File) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.held() {
		f.release()
	}
	if !draft.held() {
		draft.release()
	}
	if err := f.closeLogHandle(); err != nil {
		return err
	}
	from := paths.Beside(f.path(), filepath.Base(draft.given))
	if err := f.base.Rename(from, f.path(), true); err != nil {
		return err
	}
	f.release()
	f.seen = draft.seen
	f.ends = draft.ends
	f.naming = renamed
	f.handle = draft.handle
	f.access = draft.access
	return nil
}
