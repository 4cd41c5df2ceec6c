// Package names maps between the names that callers use and those in the base.
// Trees that were written with these rules must stay readable.
//
// A compressed file is NAME.hzip, and anything else keeps its name. So the file
// "x" and the directory "x.hzip" would collide. Whichever comes second takes a
// spare suffix, as does a plain file whose name would be misread.
package names

import (
	"io/fs"
	"math/rand/v2"
	"strconv"
	"strings"
)

const (
	suffix          = ".hzip"
	spareCompressed = ".hzip-file"
	spareAsIs       = ".hzip-name"

	// hzipfilter names its temporary files in the same way.
	tempPrefix = ".hzip-"
	tempSuffix = ".tmp"
)

// A Meaning is what an entry of the base stands for.
type Meaning struct {
	Name       string // empty for a temporary file
	Compressed bool
}

// Read returns the meaning of an entry of the base.
func Read(stored string, mode fs.FileMode) Meaning {
	if name, ok := cut(stored, spareAsIs); ok && isSpecial(name) {
		return Meaning{Name: name}
	}
	if !mode.IsRegular() {
		return Meaning{Name: stored}
	}
	for _, s := range [...]string{suffix, spareCompressed} {
		if name, ok := cut(stored, s); ok {
			return Meaning{name, true}
		}
	}
	if isTemp(stored) {
		return Meaning{}
	}
	return Meaning{Name: stored}
}

func cut(stored, suffix string) (string, bool) {
	name, ok := strings.CutSuffix(stored, suffix)
	return name, ok && name != "" && name != "." && name != ".."
}

func isSpecial(name string) bool {
	return strings.HasSuffix(name, suffix) || strings.HasSuffix(name, spareCompressed) ||
		strings.HasSuffix(name, spareAsIs) || isTemp(name)
}

// Places lists where name may be stored, the usual places first.
func Places(name string) []string {
	places := []string{name, name + suffix, name + spareCompressed}
	switch {
	case strings.HasSuffix(name, spareCompressed): // leave another name its last resort
		return append([]string{name + spareAsIs}, places...)
	case isSpecial(name):
		return append(places, name+spareAsIs)
	}
	return places
}

// Rank decides between entries of one name: the highest is served.
func Rank(m Meaning, mode fs.FileMode) int {
	switch {
	case !mode.IsRegular():
		return 2
	case m.Compressed:
		return 1
	}
	return 0
}

// Temp returns a new name for a temporary file.
func Temp() string { return tempPrefix + strconv.FormatUint(rand.Uint64(), 10) + tempSuffix }

func isTemp(name string) bool {
	rest, starts := strings.CutPrefix(name, tempPrefix)
	digits, ends := strings.CutSuffix(rest, tempSuffix)
	return starts && ends && digits != "" && strings.Trim(digits, "0123456789") == ""
}
