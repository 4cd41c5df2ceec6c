package hzipfs

import (
	"errors"
	"path/filepath"
	"syscall"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/names"
	"github.com/hzip/hzip/afero/internal/paths"
)

// Remove is like [os.Remove]. Open handles go on working, where the base's do,
// and do not bring the file back.
func (f *Fs) Remove(name string) error {
	f.tree.Lock()
	defer f.tree.Unlock()
	e, err := f.resolveNamed(name)
	if err == nil {
		err = checkNamed(e, name)
	}
	if err == nil && e.IsDir() {
		err = f.requireEmpty(e.Path)
	}
	if err == nil {
		err = f.remove(e, false)
	}
	return pathError("remove", name, err)
}

// RemoveAll is like [os.RemoveAll].
func (f *Fs) RemoveAll(name string) error {
	f.tree.Lock()
	defer f.tree.Unlock()
	e, err := f.resolveNamed(name)
	switch {
	case name == "" || backend.Missing(err) || err == nil && !e.Exists():
		return nil
	case err != nil:
	case filepath.Base(name) == ".":
		err = syscall.EINVAL
	default:
		err = f.remove(e, e.IsDir())
	}
	return pathError("removeall", name, err)
}

// resolveNamed returns the entry that is to get or lose a name, which is never
// what a link leads to.
func (f *Fs) resolveNamed(name string) (names.Entry, error) {
	return names.Resolve(f.base, names.TrimSeparators(name), names.KeepLastLink|names.Thorough)
}

// checkNamed says why e cannot lose the name under which it was found.
func checkNamed(e names.Entry, name string) error {
	switch {
	case !e.Exists():
		return syscall.ENOENT
	case e.Name == "":
		return syscall.EINVAL
	case names.TrimSeparators(name) != name && !e.IsDir():
		return syscall.ENOTDIR
	}
	return nil
}

// requireEmpty clears away the temporary files that a crash left in a directory.
func (f *Fs) requireEmpty(dir string) error {
	infos, err := f.base.List(dir, -1)
	switch {
	case backend.Refuses(err):
		return nil // it may still be removed, and a base with permissions checks for itself
	case err != nil:
		return err
	case len(names.Listed(dir, infos)) > 0:
		return syscall.ENOTEMPTY
	}
	for _, info := range infos {
		if err := f.base.Remove(paths.Join(dir, info.Name()), false); err != nil {
			return err
		}
	}
	return nil
}

func (f *Fs) remove(e names.Entry, all bool) error {
	return f.files.Replace(e, names.Entry{}, "", func() (bool, error) {
		// The hidden files go first, so that no failure can uncover one.
		err := f.removeHidden(e.Hidden)
		if err == nil && all {
			err = f.base.RemoveAll(e.Path)
		} else if err == nil {
			err = f.base.Remove(e.Path, e.IsDir())
		}
		return err == nil, err
	})
}

// removeHidden leaves the files in a union's lower layer, as the union itself would.
func (f *Fs) removeHidden(hidden []string) error {
	for _, path := range hidden {
		if err := f.base.Remove(path, false); err != nil && !errors.Is(err, backend.ErrLower) {
			return err
		}
	}
	return nil
}
