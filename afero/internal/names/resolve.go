package names

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
)

// How modifies a search.
type How int

const (
	// KeepLastLink returns a link at the end of the name, not what it leads to.
	KeepLastLink How = 1 << iota
	// Thorough also finds the files that the entry hides.
	Thorough
	// Quick spares a distant base the request that tells why a name is missing.
	Quick
	// Creating says that a missing name will be created.
	Creating
	// Replacing says that nothing of the file is to be kept, so that it need not be known whether there is one.
	Replacing
)

const maxLinks = 40 // as on Linux

// Resolve returns the entry for a name. Whether a missing directory on the way is
// an error is left to the base.
//
// The base is asked for the whole path first. It is walked step by step only where
// the base may go wrong: a link's target or a directory may be stored under
// another name.
func Resolve(base *backend.Base, name string, how How) (e Entry, err error) {
	w := walker{base: base, how: how, separator: paths.SeparatorOf(name)}
	if name == "" { // which some bases take for their root
		e.Info, err = base.Stat(name)
		return e, err
	}
	name = backend.TrimScheme(name)
	if dir, last := filepath.Split(name); isDirect(dir, last) {
		dir = paths.Clean(dir)
		e, err = w.child(dir, last)
		switch {
		case err != nil || e.IsLink() && how&KeepLastLink == 0:
		case e.Exists() || dir == "." || how&Quick != 0 && base.Traits().Can(backend.Distant):
			return e, nil
		default:
			if parent, err := base.Stat(dir); err == nil && parent.IsDir() {
				return e, nil
			}
		}
	}
	return w.walk(".", name, how&KeepLastLink != 0)
}

// isDirect reports that dir is stored under its own name, and means the same once cleaned.
func isDirect(dir, last string) bool {
	steps := strings.FieldsFunc(dir, paths.IsSeparator)
	for len(steps) > 0 && steps[0] == ".." && !isRooted(dir) {
		steps = steps[1:]
	}
	return last != "" && last != "." && last != ".." &&
		!slices.ContainsFunc(steps, func(step string) bool { return step == ".." || isSpecial(step) })
}

// TrimSeparators drops the separators at the end of name, unless they are a root.
func TrimSeparators(name string) string {
	if trimmed := strings.TrimRightFunc(name, paths.IsSeparator); trimmed != filepath.VolumeName(name) {
		return trimmed
	}
	return name
}

func isRooted(name string) bool {
	return filepath.VolumeName(name) != "" || name != "" && os.IsPathSeparator(name[0])
}

type walker struct {
	base          *backend.Base
	how           How
	separator     paths.Separator // the caller's
	linksFollowed int
}

func (w *walker) walk(dir, name string, keepLastLink bool) (e Entry, err error) {
	if isRooted(name) {
		volume := filepath.VolumeName(name)
		dir, name = paths.Clean(volume+w.separator.String()), name[len(volume):]
	}
	steps := strings.FieldsFunc(name, paths.IsSeparator)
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
		e, err = w.child(dir, step)
		isLink := e.IsLink()
		if err == nil && isLink && (!last || !keepLastLink || wantDir) {
			e, err = w.follow(e)
		}
		switch {
		case err != nil:
			return e, err
		case e.Exists() && !e.IsDir() && (!last || wantDir):
			return e, syscall.ENOTDIR
		case last:
			e.WantDir = e.WantDir || wantDir
			return e, nil
		case e.Exists():
			dir = e.Path
		case isLink || slices.Contains(steps[i:], ".."):
			return e, syscall.ENOENT
		default:
			if dir, err = e.PlaceFor(false, fs.ModeDir); err != nil {
				return e, err
			}
		}
	}
	e = Entry{Dir: dir, Path: dir, separator: w.separator}
	e.Info, err = w.base.Lookup(dir)
	if err == nil && e.IsLink() { // the base's root, or a link that only it can follow
		e.Info, err = w.base.Stat(dir)
	}
	return e, err
}

// parent steps up one folder. At the root, it asks the base whether there is a folder above.
func (w *walker) parent(dir string) (string, error) {
	parent := w.separator.Join(dir, "..")
	if parent != dir {
		return parent, nil
	}
	_, err := w.base.Stat(dir + "..")
	return dir, err
}

// follow returns the entry that a link leads to.
func (w *walker) follow(link Entry) (e Entry, err error) {
	w.linksFollowed++
	if w.linksFollowed > maxLinks {
		return link, syscall.ELOOP
	}
	stored, target, err := w.base.Readlink(link.Path)
	unreadable := backend.Cause(err) == afero.ErrNoReadlink
	if err != nil && !unreadable && !backend.Missing(err) {
		return link, err
	}
	err = syscall.ENOENT
	if unreadable && w.how&Creating != 0 {
		err = backend.ErrUnreadableLink
	}
	if target != "" {
		e, err = w.walk(link.Dir, target, false)
		if e.Exists() && err == nil || err != nil && !backend.Missing(err) {
			return e, err
		}
	}

	// The base may know the way, as out of a BasePathFs or to an open pipe. But
	// the stored bytes of a compressed file are never served as a plain one.
	if info, statErr := w.base.Stat(link.Path); statErr == nil {
		if name := filepath.Base(stored); read(name, info.Bits) == (meaning{name: name}) {
			link.Info = info
			return link, nil
		}
	}
	return e, err
}
