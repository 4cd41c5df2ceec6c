package hzipfs

import (
	"cmp"
	"io/fs"
	"path/filepath"
	"syscall"
	"time"

	"github.com/hzip/hzip/afero/internal/names"
)

// Stat is like [os.Stat]. It reads the plain size from the file's footer.
// The size of a damaged file is the size of its intact start.
func (f *Fs) Stat(name string) (fs.FileInfo, error) {
	info, _, err := f.stat(name, 0)
	return info, pathError("stat", name, err)
}

// LstatIfPossible is like [os.Lstat], and reports whether the base has links.
func (f *Fs) LstatIfPossible(name string) (fs.FileInfo, bool, error) {
	info, links, err := f.stat(name, names.KeepLastLink)
	return info, links, pathError("lstat", name, err)
}

func (f *Fs) stat(name string, how names.How) (info fs.FileInfo, links bool, err error) {
	err = f.with(name, how|names.Quick, func(e names.Entry) error {
		links = e.Info.SawLinks
		info, err = f.files.Stat(e, filepath.Base(name))
		return err
	})
	return info, links, err
}

// ReadlinkIfPossible is like [os.Readlink], if the base has links.
func (f *Fs) ReadlinkIfPossible(name string) (target string, err error) {
	err = f.with(name, names.KeepLastLink, func(e names.Entry) error {
		target, _, err = f.base.Readlink(e.Path)
		return err
	})
	return target, pathError("readlink", name, err)
}

// Chmod is like [os.Chmod].
func (f *Fs) Chmod(name string, mode fs.FileMode) error {
	return f.change("chmod", name, func(path string) error { return f.base.Chmod(path, mode) })
}

// Chown is like [os.Chown].
func (f *Fs) Chown(name string, uid, gid int) error {
	return f.change("chown", name, func(path string) error { return f.base.Chown(path, uid, gid) })
}

// Chtimes is like [os.Chtimes].
func (f *Fs) Chtimes(name string, atime, mtime time.Time) error {
	return f.change("chtimes", name, func(path string) error { return f.base.Chtimes(path, atime, mtime) })
}

func (f *Fs) change(op, name string, set func(path string) error) error {
	return pathError(op, name, f.with(name, 0, func(e names.Entry) error {
		return f.files.Attributes(e, op == "chtimes", func() error { return set(e.Path) })
	}))
}

// with calls do for a name that must exist, while no name goes or moves.
func (f *Fs) with(name string, how names.How, do func(names.Entry) error) error {
	f.tree.RLock()
	defer f.tree.RUnlock()
	e, err := names.Resolve(f.base, name, how)
	if err != nil || !e.Exists() {
		return cmp.Or(err, error(syscall.ENOENT))
	}
	return do(e)
}
