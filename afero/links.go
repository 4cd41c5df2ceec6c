package hzipfs

import (
	"io/fs"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/afero/internal/names"
)

// SymlinkIfPossible is like [os.Symlink], if the base has links. The target is
// stored as it is given, without a suffix.
func (f *Fs) SymlinkIfPossible(oldname, newname string) error {
	linker, ok := f.base.(afero.Linker)
	if !ok {
		return linkError("symlink", oldname, newname, afero.ErrNoSymlink)
	}
	return linkError("symlink", oldname, newname, f.add(newname, fs.ModeSymlink, func(path string) error {
		return linker.SymlinkIfPossible(oldname, path)
	}))
}

// ReadlinkIfPossible is like [os.Readlink], if the base has links.
func (f *Fs) ReadlinkIfPossible(name string) (target string, err error) {
	f.tree.RLock()
	defer f.tree.RUnlock()
	e, err := f.find(name, keepLastLink)
	if err == nil {
		target, err = f.readlink(e.path)
	}
	return target, pathError("readlink", name, err)
}

func (f *Fs) readlink(path string) (string, error) {
	if reader, ok := f.base.(afero.LinkReader); ok {
		return reader.ReadlinkIfPossible(path)
	}
	return "", afero.ErrNoReadlink
}

// follow returns the entry that a link leads to.
func (w *walker) follow(link entry) (e entry, err error) {
	if w.linksFollowed++; w.linksFollowed > maxLinks {
		return link, syscall.ELOOP
	}
	target, err := w.readlink(link.path)
	if err != nil && basefs.Cause(err) != afero.ErrNoReadlink {
		return link, err
	}
	if inside, ok := w.withinBase(target); ok && err == nil {
		if e, err = w.walk(link.dir, inside, followLinks); e.exists() && err == nil || err != nil && !basefs.Missing(err) {
			return e, err
		}
	} else {
		err = syscall.ENOENT
	}

	// The base may know the way, as out of a BasePathFs or to an open pipe. But
	// the stored bytes of a compressed file are never served as a plain one.
	if info, statErr := basefs.Stat(w.base, link.path); statErr == nil {
		if name := filepath.Base(target); names.Read(name, info.Bits) == (names.Meaning{Name: name}) {
			link.info = info
			return link, nil
		}
	}
	return e, err
}

// withinBase turns a link's target into a name for the base. BasePathFs stores
// and returns the path of the system beneath it.
func (f *Fs) withinBase(target string) (string, bool) {
	confined, ok := f.base.(interface{ RealPath(string) (string, error) })
	if !ok || !isRooted(target) {
		return target, true
	}
	root, err := confined.RealPath(separator)
	rest, ok := strings.CutPrefix(target, strings.TrimSuffix(root, separator))
	return separator + strings.TrimPrefix(rest, separator), ok && err == nil && (rest == "" || isRooted(rest))
}
