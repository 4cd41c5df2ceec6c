package basefs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
	"github.com/hzip/hzip/internal/ondisk"
)

const modeBits = fs.ModePerm | fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky

// A Change is why a file gets new contents.
type Change int

// The changes.
const (
	// Overwrite wants nothing of the old contents.
	Overwrite Change = iota
	// Edit keeps some, so the draft is synced before it takes their place.
	Edit
	// Tidy keeps all. It is done atomically, or not at all.
	Tidy
)

var (
	// ErrNoDraft is Draft's answer if an Overwrite has to go into the file itself.
	ErrNoDraft = errors.New("the file cannot have a draft")
	// ErrBecameLog is Replace's answer if an Overwrite would drop lines that others have appended, or may.
	ErrBecameLog = errors.New("other processes append to the file")

	errNotAtomic = errors.New("the file cannot be replaced in one step")
	errOpenLog   = errors.New("the file cannot be edited while another process has it open as a log")
)

// Scratch makes a temporary file that is of use only while it is open. It is
// ready for Write.
func (f *File) Scratch() (*File, error) {
	scratch, err := f.temp(0o600)
	if err == nil {
		scratch.Unlink()
	}
	return scratch, err
}

// temp goes up from the file's directory, should that be gone.
func (f *File) temp(perm fs.FileMode) (*File, error) {
	for dir := paths.Dir(f.anchored()); ; dir = paths.Dir(dir) {
		top := dir == paths.Dir(dir)
		if f.has(backend.InProcess) && !top && !f.fs.isTaken(dir) { // MemMapFs would bring it back
			continue
		}
		// A server may forbid the chmod that OpenFile makes.
		t, err := f.fs.Create(paths.SeparatorOf(f.path).Join(dir, f.fs.names.Temp()), Opening{Perm: perm, ByCreate: f.has(backend.ChmodsAtOpen)})
		if err == nil {
			_, err = t.StartAppend()
			if err == nil && f.fs.stack.Cached {
				_, err = t.Refresh() // for the real file's attributes
			}
			if err != nil {
				t.Discard()
				return nil, err
			}
		}
		if !Missing(err) || top || f.fs.isTaken(dir) {
			return t, err
		}
	}
}

// Draft returns a temporary file for f's new contents, ready for Write and then for Replace.
func (f *File) Draft(change Change) (*File, error) {
	if change == Overwrite && f.has(backend.UploadsOnly) && f.naming != nameless { // an upload is atomic
		return nil, ErrNoDraft
	}
	if change == Tidy && (f.naming == nameless || f.seen.identity.Links > 1 || !f.mayBeRenamedOver()) {
		return nil, errNotAtomic
	}
	if f.held() && f.fs.stack.Cached {
		f.RefreshAttributes() // so far the attributes have come from the cache's copy
	}
	perm := f.seen.Bits.Perm() | 0o600
	if !f.EndIsCertain() {
		perm = 0o600
	}
	draft, err := f.temp(perm)
	if err == nil {
		err = draft.imitate(f)
		if err == nil || change == Edit && !draft.isWiderThan(f) {
			return draft, nil
		}
		draft.Discard()
	} else if !Refuses(err) && !Missing(err) {
		return nil, err
	}
	if change == Overwrite && f.naming != nameless {
		return nil, ErrNoDraft
	}
	return nil, err
}

// mayBeRenamedOver reports that a draft can get all the file's settings. On S3, and so
// on any store that is not known, a renamed object loses even those that it was made with.
func (f *File) mayBeRenamedOver() bool {
	return f.EndIsCertain() && f.has(backend.RenameKeepsSettings)
}

func (f *File) isWiderThan(other *File) bool { return f.seen.Bits&0o077&^other.seen.Bits != 0 }

// imitate gives a draft the owner, access control list and mode of old. It makes no call that it does
// not need, and none on an object store, where Chmod may publish the object.
func (f *File) imitate(old *File) error {
	have, want := f.seen, old.seen
	if !have.backend.Has(backend.ShowsOwners) || !old.EndIsCertain() {
		return nil
	}
	if have.identity.UID != want.identity.UID || have.identity.GID != want.identity.GID {
		if err := f.fs.Chown(f.path, want.identity.UID, want.identity.GID); err != nil {
			return err
		}
		have.identity.UID = want.identity.UID
		have.identity.GID = want.identity.GID
	}
	if to, from := backend.SystemFile(f.handle), backend.SystemFile(old.handle); to != nil && from != nil {
		if err := ondisk.CopyAccessList(to, from); err != nil {
			return err
		}
	}
	if have.Bits&modeBits != want.Bits&modeBits || have.copyBits&^want.copyBits != 0 {
		if err := f.fs.Chmod(f.path, want.Bits&modeBits); err != nil {
			return err
		}
		have.Bits, have.copyBits = want.Bits, 0
	}
	return nil
}

// EmptyUnlessLog is Empty for an Overwrite that was asked for when the file had oldBytes.
func (f *File) EmptyUnlessLog(oldBytes int64) error {
	if f.GrowsInView() {
		if _, err := f.check(Overwrite, oldBytes); err != nil {
			return err
		}
	}
	return f.Empty()
}

// Empty cuts the file to nothing, ready for Write.
func (f *File) Empty() error {
	if !f.held() && f.has(backend.ChmodsAtOpen) {
		_ = f.AllowWrites(false) // If this fails, Create below empties the file.
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	var err error
	switch {
	case f.held():
		err = f.handle.Truncate(0)
		if err == nil {
			_, err = f.handle.Seek(0, io.SeekStart)
		}
	case f.fs.stack.Has(backend.ChmodsAtOpen):
		var file afero.File
		file, err = f.fs.fs.Create(f.path)
		if err == nil && !f.hold(file, updating) {
			f.upload = file
		}
	default:
		err = f.startUpload()
	}
	if err == nil {
		f.seen.Bytes = 0
		f.offset = 0
		f.ends = ends{}
	}
	return err
}

// startUpload truncates the file by its name.
func (f *File) startUpload() error {
	if f.naming == nameless {
		return syscall.ENOENT
	}
	f.release()
	flag := os.O_WRONLY | os.O_TRUNC
	if f.has(backend.OnDisk) { // other writers of a log may come first
		flag |= os.O_APPEND
	}
	upload, err := f.fs.openExisting(f.path, flag, f.seen)
	if err != nil {
		return err
	}
	f.upload = upload
	if !f.has(backend.ShowsOwners) || f.fs.stack.Has(backend.UploadsOnly) {
		f.upload = replacement{upload}
	}
	return nil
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
		if err := f.takeOver(draft); !Refuses(err) && !errors.Is(err, syscall.EBUSY) {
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
	if f.fs.stack.HidesLinks {
		if link, _, err := f.fs.hiddenLink(f.path); link != nil || err != nil {
			return true
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return change != Tidy && f.log != nil || f.isOthersLog()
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
		return fmt.Errorf("%w (the new contents are in %s)", Cause(err), filepath.Base(draft.path))
	}
	draft.Discard()
	return nil
}

// check reports whether the file has its name, and fails if a draft would drop
// another process's writes.
func (f *File) check(change Change, oldBytes int64) (there bool, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if change == Overwrite && !f.held() && f.log == nil {
		return f.naming != nameless, f.checkByName(oldBytes)
	}
	now, err := f.stat()
	if err != nil {
		return false, err
	}
	successor := f.successor(now)
	switch {
	case change == Overwrite && successor == nil && (now.Bytes > oldBytes || f.isOthersLog()):
		return false, ErrBecameLog
	case change == Edit && f.isOthersLog():
		return false, errOpenLog
	}
	if change != Overwrite && (now.Bytes != f.seen.Bytes || now.renewed || successor != nil) {
		return false, ErrChanged
	}
	f.seen = now
	if successor != nil {
		return true, nil
	}
	there, err = f.locate(now)
	if !there && !f.held() && err == nil {
		err = ErrChanged
	}
	return there, err
}

// checkByName is check for an Overwrite of a file that is not held open.
func (f *File) checkByName(oldBytes int64) error {
	if !f.GrowsInView() || f.naming == nameless {
		return nil
	}
	now, err := f.fs.Stat(f.path)
	if err != nil {
		return nil // nothing is there to lose, or the replace fails as well
	}
	if same, known := now.Same(f.seen); known && !same {
		return nil // another overwrite came first
	}
	if now.Bytes > oldBytes || f.isOthersLog() {
		return ErrBecameLog
	}
	return nil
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
	if f.log != nil && !keepsOpenFiles {
		if err := f.log.closeOwn(); err != nil {
			return err
		}
	}
	from := paths.Beside(f.path, filepath.Base(draft.path))
	if err := f.fs.Rename(from, f.path, true); err != nil {
		return err
	}
	f.release()
	f.seen = draft.seen
	f.ends = draft.ends
	f.naming = renamed
	f.handle = draft.handle
	f.access = draft.access
	f.offset = draft.offset
	if f.log != nil {
		return f.log.closeOwn()
	}
	return nil
}

// Unlink removes a temporary file's name, if it can be used without one.
func (f *File) Unlink() {
	if f.held() && f.naming != nameless && f.fs.fs.Remove(f.anchored()) == nil {
		f.naming = nameless
	}
}

// Discard closes and removes a temporary file. One that is left behind is hidden.
func (f *File) Discard() {
	f.Unlink()
	if f.held() && f.naming != nameless {
		_ = f.handle.Truncate(0) // its directory has moved, so this is all that can be freed
	}
	_ = f.Close()
	if f.naming != nameless {
		_ = f.fs.fs.Remove(f.path)
	}
}
