package names

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"syscall"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
)

// An Entry is one name in one directory of the base.
type Entry struct {
	Dir  string // a path in the base
	Name string // as callers know it; empty if they wrote ".", ".." or a root

	Path       string        // where it is stored
	Info       *backend.Info // nil if it does not exist
	Compressed bool

	Hidden  []string // regular files of the same name, which this one outranks; see Thorough
	WantDir bool     // the caller's name ends in a separator
	blocked []string // the places for this name that another name has taken

	separator paths.Separator // the caller's
}

// InDir returns the path of a name in the entry's directory.
func (e Entry) InDir(name string) string { return e.separator.Join(e.Dir, name) }

func (e Entry) Exists() bool { return e.Info != nil }
func (e Entry) IsDir() bool  { return e.Exists() && e.Info.IsDir() }
func (e Entry) IsLink() bool { return e.Exists() && e.Info.Bits&fs.ModeSymlink != 0 }

// child looks at the places where name may be stored.
func (w *walker) child(dir, name string) (Entry, error) {
	e := Entry{Dir: dir, Name: name, separator: w.separator}
	order, traits := places(name), w.base.Traits()
	objectFirst := traits.Can(backend.WholeObjects) && w.how&Thorough == 0 && order[0] == name
	if objectFirst { // as on the bare store, an object outranks a folder
		order[0], order[1] = order[1], order[0]
	}
	best := -1
	var unlistable, objectErr error
	var absentPrefix string // no key starts with it
	for _, place := range order {
		if absentPrefix != "" && strings.HasPrefix(place, absentPrefix) {
			continue
		}
		path := e.InDir(place)
		info, err := w.lookup(path, place == name)
		switch {
		case backend.Missing(err):
			if place == name+suffix && traits.Can(backend.StatsPrefixes) && !errors.Is(err, backend.ErrOnlyAPrefix) {
				absentPrefix = place
			}
			continue
		case errors.Is(err, backend.ErrCannotList):
			unlistable = err
			continue
		case place != name && errors.Is(err, syscall.ENAMETOOLONG):
			e.blocked = append(e.blocked, place)
			continue
		case err != nil && objectFirst && place == order[0]: // the name may be a bucket's
			objectErr = err
			continue
		case err != nil:
			return e, err
		}
		meant := read(place, info.Bits)
		switch r := rank(meant, info.Bits); {
		case meant.name != name:
			e.blocked = append(e.blocked, place)
		case r > best:
			if e.Exists() {
				e.Hidden = append(e.Hidden, e.Path)
			}
			e.Path = path
			e.Info = info
			e.Compressed = meant.compressed
			best = r
		default:
			e.Hidden = append(e.Hidden, path)
		}
		if e.IsDir() || best > 0 && w.how&Thorough == 0 && !isSpecial(name) {
			break // no later place outranks it
		}
	}
	if objectErr != nil && !e.IsDir() {
		return e, objectErr
	}
	if !e.Exists() && unlistable != nil && w.how&Replacing == 0 {
		return e, unlistable // a file that is taken for missing might be overwritten
	}
	if e.Exists() && !e.Info.Bits.IsRegular() {
		e.Hidden = nil // files behind a folder or a link are not removed with it
	}
	return e, nil
}

// lookup describes one place. isOwnName says that the place has no suffix.
func (w *walker) lookup(path string, isOwnName bool) (*backend.Info, error) {
	info, err := w.base.Lookup(path)
	switch {
	case isOwnName && backend.Missing(err):
		if link, _, linkErr := w.base.HiddenLink(path); link != nil || linkErr != nil {
			return link, linkErr
		}
	case !isOwnName && err == nil && info.IsDir():
		// The base may wrongly call a file a folder. A write would then hide or replace that file.
		return info, w.base.CheckInParent(path, info)
	}
	return info, err
}

// PlaceFor returns the path at which to store something under the entry's name.
// The entry does not exist, or was found with Thorough.
func (e Entry) PlaceFor(compressed bool, mode fs.FileMode) (string, error) {
	for _, place := range places(e.Name) {
		if read(place, mode) == (meaning{e.Name, compressed}) && !slices.Contains(e.blocked, place) {
			return e.InDir(place), nil
		}
	}
	return "", syscall.ENAMETOOLONG
}

// Listed returns the entries that a directory's files stand for, by name.
func Listed(dir string, infos []*backend.Info) (entries []Entry) {
	for _, info := range infos {
		if meant := read(info.BaseName, info.Bits); meant.name != "" {
			e := Entry{Dir: dir, Name: meant.name, Info: info, Compressed: meant.compressed, separator: paths.SeparatorOf(dir)}
			e.Path = e.InDir(info.BaseName)
			entries = append(entries, e)
		}
	}
	rankOf := func(e Entry) int { return rank(meaning{e.Name, e.Compressed}, e.Info.Bits) }
	slices.SortFunc(entries, func(a, b Entry) int {
		if order := cmp.Compare(a.Name, b.Name); order != 0 {
			return order
		}
		return cmp.Or(rankOf(b)-rankOf(a), len(a.Path)-len(b.Path))
	})
	return slices.CompactFunc(entries, func(a, b Entry) bool { return a.Name == b.Name })
}
