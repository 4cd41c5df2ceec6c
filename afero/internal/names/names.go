// Package names leads from the names that callers use to the paths in the base.
// Trees that were written with these rules must stay readable.
//
// A compressed file is NAME.hzip, and anything else keeps its name. So the file
// "x" and the directory "x.hzip" would collide. Whichever comes second takes a
// spare suffix, as does a plain file whose name would be misread.
package names

import (
	"io/fs"
	"strings"

	"github.com/hzip/hzip/afero/internal/paths"
	"github.com/hzip/hzip/internal/ondisk"
)

const (
	suffix          = paths.Suffix
	spareCompressed = paths.SpareSuffix
	spareAsIs       = ".hzip-name"
)

// A meaning is what an entry of the base stands for.
type meaning struct {
	name       string // empty for a temporary file
	compressed bool
}

// read returns the meaning of an entry of the base.
func read(stored string, mode fs.FileMode) meaning {
	if name, ok := cut(stored, spareAsIs); ok && isSpecial(name) {
		return meaning{name: name}
	}
	if !mode.IsRegular() {
		return meaning{name: stored}
	}
	for _, s := range [...]string{suffix, spareCompressed} {
		if name, ok := cut(stored, s); ok {
			return meaning{name, true}
		}
	}
	if ondisk.IsTempName(stored) {
		return meaning{}
	}
	return meaning{name: stored}
}

func cut(stored, suffix string) (string, bool) {
	name, ok := strings.CutSuffix(stored, suffix)
	return name, ok && name != "" && name != "." && name != ".."
}

func isSpecial(name string) bool {
	return strings.HasSuffix(name, suffix) || strings.HasSuffix(name, spareCompressed) ||
		strings.HasSuffix(name, spareAsIs) || ondisk.IsTempName(name)
}

// places lists where name may be stored, the usual places first.
func places(name string) []string {
	usual := []string{name, name + suffix, name + spareCompressed}
	switch {
	case strings.HasSuffix(name, spareCompressed): // the name itself may be another file's only free place
		return append([]string{name + spareAsIs}, usual...)
	case isSpecial(name):
		return append(usual, name+spareAsIs)
	}
	return usual
}

// rank decides between entries of one name: the highest is served.
func rank(m meaning, mode fs.FileMode) int {
	switch {
	case !mode.IsRegular():
		return 2
	case m.compressed:
		return 1
	}
	return 0
}
