package hzipfs

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"syscall"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/names"
)

// Rename is like [os.Rename]. It moves the stored file and does not code it again.
func (f *Fs) Rename(oldname, newname string) error {
	f.tree.Lock()
	defer f.tree.Unlock()
	return linkError("rename", oldname, newname, f.rename(oldname, newname))
}

func (f *Fs) rename(oldname, newname string) error {
	// The kernel looks for both directories before it looks for the file.
	from, err := f.resolveNamed(oldname)
	if err == nil && !from.Exists() {
		_, err = f.base.Stat(from.Dir)
	}
	if err != nil {
		return err
	}
	to, err := f.resolveNamed(newname)
	if err == nil {
		err = checkNamed(from, oldname)
	}
	if err != nil {
		return err
	}
	var itself bool
	if to.Exists() {
		same := to.Info.IsSameFile(from.Info)
		itself = same || f.base.Key(to.Path) == f.base.Key(from.Path)
		if same && to.Name != from.Name && strings.EqualFold(to.Path, from.Path) {
			to.Info = nil // the base ignores letter case, and only that changes
			to.Hidden = nil
			itself = false
		}
	}
	_, inside := f.base.Within(f.base.Key(to.Dir), f.base.Key(from.Path))
	switch {
	case to.IsDir() && (!itself || oldname == newname):
		return syscall.EEXIST
	case !from.IsDir() && names.TrimSeparators(newname) != newname:
		return syscall.ENOTDIR
	case itself:
		return nil
	case from.IsDir() && inside:
		_, err := f.base.Stat(to.Dir)
		return cmp.Or(err, error(syscall.EINVAL))
	case from.IsDir() && to.Exists():
		return syscall.ENOTDIR
	}
	path, err := to.PlaceFor(from.Compressed, from.Info.Bits)
	if err != nil {
		return err
	}
	return f.files.Replace(to, from, path, func() (bool, error) { return f.move(from, to, path) })
}

// move puts from at path, which is one of to's places.
func (f *Fs) move(from, to names.Entry, path string) (moved bool, err error) {
	if err := f.base.Rename(from.Path, path, to.Path == path || slices.Contains(to.Hidden, path)); err != nil {
		return false, err
	}
	if to.Exists() && to.Path != path {
		// The old file is in another form. It may stay only if the new one outranks it.
		outranked := from.Compressed && !to.Compressed && to.Info.Bits.IsRegular()
		if err := f.base.Remove(to.Path, false); err != nil && (!outranked || !errors.Is(err, backend.ErrLower)) {
			return f.base.Rename(path, from.Path, false) != nil, err
		}
	}
	return true, f.removeHidden(slices.DeleteFunc(slices.Concat(from.Hidden, to.Hidden), func(p string) bool { return p == path }))
}
