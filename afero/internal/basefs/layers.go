package basefs

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"
)

// layers is what the Go types of a base and of the file systems inside it tell.
type layers struct {
	// known says that the base is made of afero's own layers over a disk, memory or
	// SFTP. Only then is a handle trusted to read back what it wrote, unseen.
	known      bool
	cached     bool // writes pass a CacheOnReadFs
	hidesLinks bool // some layer has no Lstat
	kinds      []kind
	filters    []*regexp.Regexp // of RegexpFs
}

var kindByName = map[string]kind{"OsFs": disk, "MemMapFS": memory, "sftpfs": sftp, "s3": s3, "GcsFs": gcs}

// maxDepth ends the search in wrappers that point to each other.
const maxDepth = 8

// add notes a file system and those inside it.
func (l *layers) add(layer afero.Fs, depth int) {
	inner := fields[afero.Fs](layer)
	named := kindByName[layer.Name()] // a wrapper that embeds afero.Fs has the inner name
	l.kinds = append(l.kinds, named)
	l.cached = l.cached || layer.Name() == "CacheOnReadFs"
	_, showsLinks := layer.(afero.Lstater)
	l.hidesLinks = l.hidesLinks || !showsLinks
	switch layer.(type) {
	case afero.OsFs, *afero.OsFs, *afero.MemMapFs:
	case *afero.BasePathFs, *afero.ReadOnlyFs, *afero.CopyOnWriteFs, *afero.CacheOnReadFs:
	case *afero.RegexpFs:
		l.filters = append(l.filters, fields[*regexp.Regexp](layer)...)
	default:
		l.known = l.known && named == sftp && len(inner) == 0
	}
	for _, next := range inner {
		if depth < maxDepth {
			l.add(next, depth+1)
		}
	}
}

// filtersOut reports that a RegexpFs refuses the name.
func (l *layers) filtersOut(path string) bool {
	return slices.ContainsFunc(l.filters, func(filter *regexp.Regexp) bool { return !filter.MatchString(filepath.Base(path)) })
}

// fields returns the fields of type T in a wrapper's struct, exported or not, that are set.
func fields[T comparable, W interface{ Name() string }](wrapper W) (found []T) {
	value := reflect.Indirect(reflect.ValueOf(wrapper))
	if value.Kind() != reflect.Struct {
		return nil
	}
	if !value.CanAddr() {
		addressable := reflect.New(value.Type()).Elem()
		addressable.Set(value)
		value = addressable
	}
	for _, field := range value.Fields() {
		canBeNil := field.Kind() == reflect.Interface || field.Kind() == reflect.Pointer
		if canBeNil && field.Type().AssignableTo(reflect.TypeFor[T]()) && !field.IsNil() {
			readable := reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
			found = append(found, readable.Interface().(T))
		}
	}
	return found
}

// innermost returns the files beneath all wrappers of a handle, a union's upper one first.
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

// systemFile returns the operating system's file in which a handle's writes end, or nil.
func systemFile(file afero.File) *os.File {
	if system, ok := file.(*os.File); ok || file == nil {
		return system
	}
	files := innermost(file, 0)
	system, _ := files[len(files)-1].(*os.File)
	return system
}

// reachesDisk reports that any layer of a handle is the operating system's file.
func reachesDisk(file afero.File) bool {
	return slices.ContainsFunc(innermost(file, 0), func(layer afero.File) bool {
		_, isSystem := layer.(*os.File)
		return isSystem
	})
}

// unionOf returns the union beneath afero's own wrappers, or nil.
func unionOf(file afero.File) *afero.UnionFile {
	if confined, ok := file.(*afero.BasePathFile); ok {
		return unionOf(confined.File)
	}
	union, _ := file.(*afero.UnionFile)
	return union
}

// beneathCache returns the handle of the real file, where a cache has a copy.
func beneathCache(file afero.File) afero.File {
	if union := unionOf(file); union != nil {
		return union.Base
	}
	return file
}

// isDirect reports a handle that is known to pass each write on at once.
func (l *layers) isDirect(file afero.File) bool {
	switch f := file.(type) {
	case *os.File, *mem.File:
		return true
	case *afero.BasePathFile:
		return l.isDirect(f.File)
	case *afero.UnionFile:
		return l.isDirect(f.Base) && l.isDirect(f.Layer)
	}
	return l.known
}
