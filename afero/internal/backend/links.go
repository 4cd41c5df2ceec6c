package backend

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/paths"
)

// Symlinker returns the call that makes links, or nil if the base has none.
func (b *Base) Symlinker() func(target, path string) error {
	if linker, ok := b.given.(afero.Linker); ok {
		return linker.SymlinkIfPossible
	}
	return nil
}

// ErrUnreadableLink is the reason why a name cannot be created.
var ErrUnreadableLink = errors.New("it is a symbolic link, and the base does not report its target, which may be a compressed file")

// Readlink returns a link's target as the base has stored it, and as a name for the base.
func (b *Base) Readlink(path string) (stored, name string, err error) {
	err = afero.ErrNoReadlink
	if reader, ok := b.given.(afero.LinkReader); ok {
		stored, err = reader.ReadlinkIfPossible(path)
	}
	if err == nil && !filepath.IsAbs(stored) || err != nil && !Missing(err) && Cause(err) != afero.ErrNoReadlink {
		return stored, stored, err
	}
	// CopyOnWriteFs asks one layer only, and a cache or a wrapper none. And an absolute
	// target is a path of the system beneath all layers.
	inner, _, _ := b.innerPaths(path) // without them, the base's own answer stands
	for _, real := range inner {
		if target, diskErr := os.Readlink(real); diskErr == nil && b.anyLayer(OnDisk) {
			return target, asSeenFrom(path, real, target), nil
		}
	}
	if err == nil && len(inner) > 0 {
		return stored, asSeenFrom(path, inner[0], stored), nil
	}
	return stored, stored, err
}

// asSeenFrom turns the target of the link at real into a name for a base that calls that link path.
func asSeenFrom(path, real, target string) string {
	real, _ = filepath.Abs(real) // "" has no relative path
	own, _ := filepath.Abs(path)
	if relative, err := filepath.Rel(filepath.Dir(real), target); err == nil && own != real {
		return filepath.ToSlash(relative)
	}
	return target
}

// innerPaths returns the names that path has beneath all wrappers, one for each layer of
// a union, and whether any of those is a disk.
func (b *Base) innerPaths(path string) (inner []string, onDisk bool, err error) {
	dir, err := b.OpenDir(paths.Dir(path))
	if Missing(err) || Refuses(err) {
		return nil, false, nil
	} else if err != nil {
		return nil, false, err
	}
	for _, layer := range dir.layers {
		if isSystemFile(layer) || !b.anyLayer(OnDisk) {
			inner = append(inner, paths.Join(layer.Name(), filepath.Base(path)))
		}
	}
	return inner, slices.ContainsFunc(dir.layers, isSystemFile), dir.Close()
}

// HiddenLink returns the link at path that the base does not show as one. It reports
// whether it could look, which is only on a disk.
func (b *Base) HiddenLink(path string) (link *Info, looked bool, err error) {
	if !b.hidesLinks || !b.anyLayer(OnDisk) && b.main.Load() != nil {
		return nil, false, nil
	}
	inner, onDisk, err := b.innerPaths(path)
	for _, real := range inner {
		if info, err := os.Lstat(real); err == nil && onDisk && info.Mode()&fs.ModeSymlink != 0 {
			link, _ = b.Describe(info, nil) // it only passes errors on
			link.SawLinks = true
			return link, true, nil
		}
	}
	return nil, onDisk, err
}

// RefuseHiddenLink fails if a listing shows a link at path, which the base has called
// missing. Our links lead nowhere without a suffix, so a new file would hide one.
func (b *Base) RefuseHiddenLink(path string) error {
	if !b.hidesLinks || !b.anyLayer(HasLinks) {
		return nil
	}
	if _, looked, _ := b.HiddenLink(path); looked { // the lookup has then seen any link
		return nil
	}
	entries, err := b.List(paths.Dir(path), -1)
	if Missing(err) || Refuses(err) {
		return nil
	}
	if slices.ContainsFunc(entries, func(e *Info) bool { return e.BaseName == filepath.Base(path) && e.Bits&fs.ModeSymlink != 0 }) {
		return ErrUnreadableLink
	}
	return err
}
