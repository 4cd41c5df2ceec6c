package hzipfs

import (
	"os"
	"path/filepath"

	"github.com/hzip/hzip/afero/internal/basefs"
)

// A key is the one spelling of a path in the base, under which open files and
// listings are found. It is never given to the base: a union of two file systems
// need not agree on where a relative path starts.
type key string

// An origin says where relative paths start while the process is in cwd.
type origin struct{ cwd, path string }

func (f *Fs) keyOf(path string) key {
	if isRooted(path) {
		return key(path)
	}
	cwd, _ := os.Getwd() // the base may have nothing to do with it
	o := f.origin.Load()
	if o == nil || o.cwd != cwd {
		o = &origin{cwd, f.findOrigin(cwd)}
		f.origin.Store(o)
	}
	return key(filepath.Join(o.path, path))
}

// findOrigin returns "." if the base does not let on.
func (f *Fs) findOrigin(cwd string) string {
	cwd, _ = filepath.EvalSymlinks(cwd)
	dot, err := basefs.Stat(f.base, ".")
	for _, path := range []string{cwd, separator} {
		if info, infoErr := basefs.Stat(f.base, path); err == nil && infoErr == nil && path != "" {
			if same, _ := dot.Same(info); same {
				return path
			}
		}
	}
	return "."
}

// within returns the rest of k after dir, if k is dir or lies in it.
func (k key) within(dir key) (string, bool) {
	rest, err := filepath.Rel(string(dir), string(k))
	return rest, err == nil && filepath.IsLocal(rest)
}
