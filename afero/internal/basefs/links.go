package basefs

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/afero"
)

// Symlinker returns the call that makes links, or nil if the base has none.
func (b *FS) Symlinker() func(target, path string) error {
	if linker, ok := b.fs.(afero.Linker); ok {
		return linker.SymlinkIfPossible
	}
	return nil
}

// Readlink returns a link's target as the base has stored it.
func (b *FS) Readlink(path string) (string, error) {
	stored, _, err := b.readlink(path)
	return stored, err
}

// Target returns a link's target as a name for the base, or "" if it has none.
func (b *FS) Target(path string) (string, error) {
	_, name, err := b.readlink(path)
	if Missing(err) || Cause(err) == afero.ErrNoReadlink {
		return "", nil
	}
	return name, err
}

func (b *FS) readlink(path string) (stored, name string, err error) {
	err = afero.ErrNoReadlink
	if reader, ok := b.fs.(afero.LinkReader); ok {
		stored, err = reader.ReadlinkIfPossible(path)
	}
	// CopyOnWriteFs asks one layer and does not say where that lies. A cache asks none.
	if Missing(err) || Cause(err) == afero.ErrNoReadlink || filepath.IsAbs(stored) && b.fs.Name() == "CopyOnWriteFs" {
		real := b.onDisk(path)
		if target, diskErr := os.Readlink(real); diskErr == nil && filepath.IsAbs(target) {
			name, err = filepath.Rel(filepath.Dir(real), target)
			return target, name, err
		} else if diskErr == nil {
			return target, target, nil
		}
	}
	// BasePathFs stores and returns the path of the system beneath it.
	if root, ok := b.realPath(separator); ok && filepath.IsAbs(stored) {
		if rest, ok := Key(stored).Within(Key(root)); ok {
			name = separator + strings.TrimPrefix(rest+separator, "."+separator)
			return stored, filepath.Clean(name), err
		}
		return stored, "", err
	}
	return stored, stored, err
}

// onDisk returns the operating system's path for a file in a layer of a union, or "".
func (b *FS) onDisk(path string) string {
	dir, err := b.fs.Open(filepath.Dir(path))
	if err != nil {
		return ""
	}
	defer dir.Close() //nolint:errcheck // it was only opened
	layers := []afero.File{dir}
	if _, union := unwrap(dir); union != nil {
		layers = []afero.File{union.Layer, union.Base}
	}
	for _, layer := range layers {
		if system, _ := unwrap(layer); system != nil {
			real, _ := filepath.Abs(filepath.Join(system.Name(), filepath.Base(path))) // "" on an error
			if _, err := os.Lstat(real); err == nil {
				return real
			}
		}
	}
	return ""
}

// unwrap returns the system's file beneath afero's own wrappers, and the union
// on the way to it. Either may be nil.
func unwrap(file afero.File) (system *os.File, union *afero.UnionFile) {
	for {
		switch f := file.(type) {
		case *afero.BasePathFile:
			file = f.File
		case *afero.UnionFile:
			file, union = f.Base, f
		default:
			system, _ = file.(*os.File)
			return system, union
		}
	}
}
