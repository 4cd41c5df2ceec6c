package grep

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/wildcard"
)

// A glob is the pattern of an --include, --exclude or --exclude-dir.
type glob struct {
	pattern []rune
	include bool
}

func newGlob(pattern string, include bool) glob {
	// In a pattern without wildcards, grep takes a last backslash that quotes nothing for itself.
	unquoted := strings.NewReplacer(`\\`, "", `\*`, "", `\?`, "", `\[`, "").Replace(pattern)
	if strings.HasSuffix(unquoted, `\`) && !strings.ContainsAny(unquoted, "*?[") {
		pattern += `\`
	}
	return glob{pattern: wildcard.Characters(pattern), include: include}
}

// globs are in the order of the command line.
type globs []glob

// selects lets the last glob that fits any of a file's names decide, as GNU grep does. If
// none fits, the file is searched unless the first glob is an --include.
func (all globs) selects(names []string) bool {
	for _, g := range slices.Backward(all) {
		if slices.ContainsFunc(names, g.fits) {
			return g.include
		}
	}
	return len(all) == 0 || !all[0].include
}

func (g glob) fits(name string) bool { return wildcard.Match(g.pattern, wildcard.Characters(name)) }

// namesOf returns what a glob is held against. For a file that was met in a directory, that is
// its own name. For one on the command line, it is the whole path and all that follows any slash.
func namesOf(path string, named bool) []string {
	if !named {
		return []string{filepath.Base(path)}
	}
	path = filepath.ToSlash(path)
	names := []string{path}
	for i := range len(path) {
		if path[i] == '/' && !strings.HasPrefix(path[i+1:], "/") {
			names = append(names, path[i+1:])
		}
	}
	return names
}

// withPlainNames adds each name without our suffix, so that "*.log" fits "a.log.hzip" too.
func withPlainNames(names []string) []string {
	for _, name := range names {
		if plain, ok := cutSuffix(name); ok {
			names = append(names, plain)
		}
	}
	return names
}

// cutSuffix removes our suffix, in any letter case.
func cutSuffix(name string) (plain string, found bool) {
	at := len(name) - len(options.DefaultSuffix)
	if at < 0 || !strings.EqualFold(name[at:], options.DefaultSuffix) {
		return name, false
	}
	return name[:at], true
}
