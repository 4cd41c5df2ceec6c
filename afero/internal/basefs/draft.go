package basefs

import (
	"io/fs"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
	"github.com/hzip/hzip/internal/ondisk"
)

// Scratch makes a temporary file that is of use only while it is open. It is ready for Write.
func (f *File) Scratch() (*File, error) {
	scratch, err := f.temp(0o600)
	if err == nil {
		scratch.Unlink()
	}
	return scratch, err
}

// temp makes a temporary file in the file's directory or, should that be gone, further up.
func (f *File) temp(perm fs.FileMode) (*File, error) {
	path := f.path()
	for dir := paths.Dir(path); ; dir = paths.Dir(dir) {
		t, err := Create(f.base, paths.SeparatorOf(path).Join(dir, ondisk.TempName()), backend.Opening{Perm: perm})
		if !backend.Missing(err) || dir == paths.Dir(dir) {
			return t, err
		}
		if _, dirErr := f.base.Stat(dir); !backend.Missing(dirErr) {
			return nil, err
		}
	}
}

// Draft returns a temporary file for f's new contents, ready for Write and then for Replace. If an Overwrite can have
// none, Draft empties f and returns f itself. oldBytes is as for Replace.
func (f *File) Draft(change Change, oldBytes int64) (*File, error) {
	if change == Overwrite && f.uploads() && f.hasName() { // an upload is atomic
		return f, f.emptyUnlessLog(oldBytes)
	}
	if change == Tidy && (!f.hasName() || f.seen.Links > 1 || !f.mayBeRenamedOver()) {
		return nil, errNotAtomic
	}
	if f.held() && !f.seen.Can(backend.Uncached) {
		f.RefreshAttributes() // so far the attributes have come from the cache's copy
	}
	perm := f.seen.Bits.Perm() | 0o600
	if !f.EndIsCertain() {
		perm = 0o600
	}
	draft, err := f.temp(perm)
	if err == nil {
		err = draft.imitate(f)
		isWider := draft.seen.Bits&0o077&^f.seen.Bits != 0
		if err == nil || change == Edit && !isWider {
			return draft, nil
		}
		draft.Discard()
	} else if !backend.Refuses(err) && !backend.Missing(err) {
		return nil, err
	}
	if change == Overwrite && f.hasName() {
		return f, f.emptyUnlessLog(oldBytes)
	}
	return nil, err
}

// mayBeRenamedOver reports that a draft can get all the file's settings. On S3, and so
// on any store that is not known, a renamed object loses even those that it was made with.
func (f *File) mayBeRenamedOver() bool {
	return f.EndIsCertain() && f.seen.Can(backend.RenameKeepsSettings)
}

// imitate gives a draft the owner, access control list and mode of old. It makes no call that it does
// not need, and none on an object store, where Chmod may publish the object.
func (f *File) imitate(old *File) error {
	have, want := f.seen, old.seen
	if !f.GrowsInView() || !old.EndIsCertain() {
		return nil
	}
	if have.Owner != want.Owner {
		if err := f.base.Chown(f.path(), want.Owner.UID, want.Owner.GID); err != nil {
			return err
		}
		have.Owner = want.Owner
	}
	if f.system() != nil && old.system() != nil {
		if err := ondisk.CopyAccessList(f.system(), old.system()); err != nil {
			return err
		}
	}
	if have.Bits&backend.ModeBits != want.Bits&backend.ModeBits || have.CopyBits&^want.CopyBits != 0 {
		if err := f.base.Chmod(f.path(), want.Bits&backend.ModeBits); err != nil {
			return err
		}
		have.Bits, have.CopyBits = want.Bits, 0
	}
	return nil
}

// Unlink removes a temporary file's name, if it can be used without one.
func (f *File) Unlink() {
	if f.held() && f.hasName() && f.base.Remove(f.path(), false) == nil {
		f.naming = nameless
	}
}

// Discard closes and removes a temporary file. One that is left behind is hidden.
// Discard never empties it: after a rename that has reported an error, it may be the real file.
func (f *File) Discard() {
	_ = f.Close()
	if f.hasName() {
		_ = f.base.Remove(f.path(), false)
	}
}
