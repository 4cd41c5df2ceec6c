package backend

import (
	"os"
	"slices"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"
)

// Innermost returns the files beneath all wrappers of a handle, a union's upper one first.
func Innermost(file afero.File) []afero.File { return innermost(file, 0) }

func innermost(file afero.File, depth int) (found []afero.File) {
	inner := fields[afero.File](file)
	if len(inner) == 0 || depth == maxDepth {
		return []afero.File{file}
	}
	for _, next := range slices.Backward(inner) {
		found = append(found, innermost(next, depth+1)...)
	}
	return found
}

// SystemFile returns the operating system's file in which a handle's writes end, or nil.
func SystemFile(file afero.File) *os.File {
	if system, ok := file.(*os.File); ok || file == nil {
		return system
	}
	files := Innermost(file)
	system, _ := files[len(files)-1].(*os.File)
	return system
}

// ReachesDisk reports that any layer of a handle is the operating system's file.
func ReachesDisk(file afero.File) bool {
	return slices.ContainsFunc(Innermost(file), func(layer afero.File) bool {
		_, isSystem := layer.(*os.File)
		return isSystem
	})
}

// UnionOf returns the union beneath afero's own wrappers, or nil.
func UnionOf(file afero.File) *afero.UnionFile {
	if confined, ok := file.(*afero.BasePathFile); ok {
		return UnionOf(confined.File)
	}
	union, _ := file.(*afero.UnionFile)
	return union
}

// BeneathCache returns the handle of the real file, where a cache has a copy.
func BeneathCache(file afero.File) afero.File {
	if union := UnionOf(file); union != nil {
		return union.Base
	}
	return file
}

// IsDirect reports a handle that is known to pass each write on at once.
func (s *Stack) IsDirect(file afero.File) bool {
	switch f := file.(type) {
	case *os.File, *mem.File:
		return true
	case *afero.BasePathFile:
		return s.IsDirect(f.File)
	case *afero.UnionFile:
		return s.IsDirect(f.Base) && s.IsDirect(f.Layer)
	}
	return s.Known
}
