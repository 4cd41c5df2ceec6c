// Package paths is the part of path/filepath that builds paths, but it keeps the separators that it is given.
//
// On Windows, filepath turns every slash into a backslash. Only a disk and MemMapFs take that
// for a separator: an fs.FS, SFTP and the object stores do not. Elsewhere the two packages agree.
package paths

import (
	"os"
	"path/filepath"
	"strings"
)

// The suffixes of a compressed file. It takes the spare one while something else has the usual one.
const (
	Suffix      = ".hzip"
	SpareSuffix = ".hzip-file"
)

// A Separator is a slash or, on Windows, a backslash.
type Separator byte

// IsSeparator reports whether r separates the elements of a path.
func IsSeparator(r rune) bool { return r == '/' || r == filepath.Separator }

// SeparatorOf returns the last separator in path. If there is none it returns a slash, which every base takes.
func SeparatorOf(path string) Separator {
	if i := strings.LastIndexFunc(path, IsSeparator); i >= 0 {
		return Separator(path[i])
	}
	return '/'
}

// String returns the separator itself.
func (s Separator) String() string { return string(rune(s)) }

// Join puts s between dir and name, and cleans the result.
func (s Separator) Join(dir, name string) string {
	isDrive := dir == filepath.VolumeName(dir) && strings.HasSuffix(dir, ":") // "C:a" is not "C:/a"
	if dir == "" || isDrive || os.IsPathSeparator(dir[len(dir)-1]) {
		return Clean(dir + name)
	}
	return Clean(dir + s.String() + name)
}

// Join is like [filepath.Join], with the separator that dir has last.
func Join(dir, name string) string { return SeparatorOf(dir).Join(dir, name) }

// Clean is like [filepath.Clean].
func Clean(path string) string {
	cleaned := filepath.Clean(path)
	if filepath.Separator == '/' {
		return cleaned
	}
	// Cleaning seldom does more than drop a "./" at the start, or a separator at the end.
	slashed := filepath.ToSlash(cleaned)
	if filepath.VolumeName(strings.TrimPrefix(slashed, "./")) == "" {
		slashed = strings.TrimPrefix(slashed, "./") // filepath keeps it before any name with a colon
	}
	if at := strings.Index(filepath.ToSlash(path), slashed); at >= 0 {
		return path[at : at+len(slashed)]
	}
	if strings.ContainsRune(path, filepath.Separator) {
		return cleaned
	}
	return slashed
}

// Dir is like [filepath.Dir].
func Dir(path string) string {
	dir, _ := filepath.Split(path)
	return Clean(dir)
}

// Beside returns the path of name in the directory that holds path.
func Beside(path, name string) string { return SeparatorOf(path).Join(Dir(path), name) }
