package backend

// This file alone looks at what other packages do not export. afero's layers do not tell what they
// wrap, and importing each back end's types would make its SDK a dependency of every user.
// If a lookup here fails, the base counts as unknown, which costs speed but no data.
// TestLayersAreSeenThrough fails if afero changes its layers so.

import (
	"io/fs"
	"reflect"
	"strings"

	"github.com/spf13/afero"
)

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

func systemInfo(info fs.FileInfo) reflect.Value { return reflect.Indirect(reflect.ValueOf(info.Sys())) }

func hasSystemInfo(info fs.FileInfo) bool { return systemInfo(info).IsValid() }

// systemNumber returns an unsigned field of what info.Sys returns.
func systemNumber(info fs.FileInfo, name string) (int, bool) {
	system := systemInfo(info)
	if system.Kind() != reflect.Struct || !system.FieldByName(name).CanUint() {
		return 0, false
	}
	return int(system.FieldByName(name).Uint()), true
}

// definedIn recognizes a FileInfo without system data by the end of its package's path.
func definedIn(pathEnd string) func(fs.FileInfo) (Identity, bool) {
	return func(info fs.FileInfo) (Identity, bool) {
		path := reflect.Indirect(reflect.ValueOf(info)).Type().PkgPath()
		return Identity{}, strings.HasSuffix(path, pathEnd) && !hasSystemInfo(info)
	}
}

// pointsToFile reports that file points to something. Beside an error, it may hold a nil pointer.
func pointsToFile(file afero.File) bool {
	value := reflect.ValueOf(file)
	return value.Kind() == reflect.Pointer && !value.IsNil()
}
