package hzipfs

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/afero/internal/names"
)

// An entry is one name in one directory of the base.
type entry struct {
	dir  string // a path in the base, without links
	name string // as callers know it; empty if they wrote ".", ".." or a root

	path       string       // where it is stored
	info       *basefs.Info // nil if it does not exist
	compressed bool

	hidden  []string // regular files of the same name, which this one outranks
	blocked []string // places for this name that something else has
	links   bool     // the base has links
	wantDir bool     // the caller's name ends in a separator
}

func (e entry) exists() bool { return e.info != nil }
func (e entry) isDir() bool  { return e.exists() && e.info.IsDir() }
func (e entry) isLink() bool { return e.exists() && e.info.Bits&fs.ModeSymlink != 0 }

// child looks at each place where name may be stored.
func (f *Fs) child(dir, name string) (entry, error) {
	e, rank := entry{dir: dir, name: name}, -1
	for _, place := range names.Places(name) {
		path := filepath.Join(dir, place)
		info, links, err := basefs.Lstat(f.base, path)
		e.links = e.links || links
		switch {
		case basefs.Missing(err):
			continue
		case place != name && errors.Is(err, syscall.ENAMETOOLONG):
			e.blocked = append(e.blocked, place)
			continue
		case err != nil:
			return e, err
		}
		meaning := names.Read(place, info.Bits)
		switch r := names.Rank(meaning, info.Bits); {
		case meaning.Name != name:
			e.blocked = append(e.blocked, place)
		case r > rank:
			if e.exists() {
				e.hidden = append(e.hidden, e.path)
			}
			e.path, e.info, e.compressed, rank = path, info, meaning.Compressed, r
		default:
			e.hidden = append(e.hidden, path)
		}
		if e.isDir() {
			break // nothing outranks or replaces it
		}
	}
	if e.exists() && !e.info.Bits.IsRegular() {
		e.hidden = nil // they are other things, and are not removed with it
	}
	return e, nil
}

// placeFor returns the path at which to store something under the entry's name.
func (e entry) placeFor(compressed bool, mode fs.FileMode) (string, error) {
	for _, place := range names.Places(e.name) {
		meant := names.Read(place, mode) == names.Meaning{Name: e.name, Compressed: compressed}
		if meant && !slices.Contains(e.blocked, place) {
			return filepath.Join(e.dir, place), nil
		}
	}
	return "", syscall.ENAMETOOLONG
}
