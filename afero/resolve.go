package hzipfs

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/basefs"
)

// Paths are followed here, step by step, and not by the base: a link's target
// is stored under another name, and one file must have one path for its handles
// to share a node.

type linkMode bool

const (
	followLinks  linkMode = true
	keepLastLink linkMode = false

	maxLinks  = 40 // as on Linux
	separator = string(filepath.Separator)
)

// find returns the entry for a name that must exist.
func (f *Fs) find(name string, mode linkMode) (entry, error) {
	e, err := f.resolve(name, mode)
	if err == nil && !e.exists() {
		err = syscall.ENOENT
	}
	return e, err
}

// resolve returns the entry for a name whose directory must exist.
func (f *Fs) resolve(name string, mode linkMode) (entry, error) {
	if name == "" { // which some bases take for their root
		if _, err := f.base.Stat(name); err != nil {
			return entry{}, err
		}
	}
	if _, ok := f.base.(*afero.OsFs); ok && !isRooted(name) {
		// An open file must not mind a change of directory.
		if cwd, err := os.Getwd(); err == nil {
			name = cwd + separator + name
		}
	}
	w := walker{Fs: f}
	return w.walk(".", name, mode)
}

func isSeparator(r rune) bool { return r == '/' || r == filepath.Separator }

func isRooted(name string) bool {
	return filepath.VolumeName(name) != "" || name != "" && os.IsPathSeparator(name[0])
}

type walker struct {
	*Fs
	linksFollowed int
}

func (w *walker) walk(dir, name string, mode linkMode) (e entry, err error) {
	if isRooted(name) {
		volume := filepath.VolumeName(name)
		dir, name = filepath.Clean(volume+separator), name[len(volume):]
	}
	steps := strings.FieldsFunc(name, isSeparator)
	wantDir := name != "" && os.IsPathSeparator(name[len(name)-1])
	for i, step := range steps {
		if step == "." {
			continue
		}
		if step == ".." {
			if dir, err = w.parent(dir); err != nil {
				return e, err
			}
			continue
		}
		last := i == len(steps)-1
		if e, err = w.child(dir, step); err == nil && e.isLink() && (!last || mode == followLinks || wantDir) {
			e, err = w.follow(e)
		}
		switch {
		case err != nil:
			return e, err
		case e.exists() && !e.isDir() && (!last || wantDir):
			return e, syscall.ENOTDIR
		case last:
			e.wantDir = e.wantDir || wantDir
			return e, nil
		case !e.exists():
			return e, syscall.ENOENT
		}
		dir = e.path
	}
	e = entry{dir: dir, path: dir}
	e.info, e.links, err = basefs.Lstat(w.base, dir)
	if err == nil && e.isLink() { // the base's root, or a link that only it can follow
		e.info, err = basefs.Stat(w.base, dir)
	}
	return e, err
}

// parent lets the base say whether its root has one.
func (w *walker) parent(dir string) (string, error) {
	parent := filepath.Join(dir, "..")
	if parent != dir {
		return parent, nil
	}
	_, err := w.base.Stat(dir + "..")
	return dir, err
}
