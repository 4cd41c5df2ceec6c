package wildcard

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// ExpandOnWindows replaces each operand that has "*" or "?" by the paths that it matches, since the
// shells of Windows leave that to the program. One that matches nothing stays, to be reported as missing.
func ExpandOnWindows(operands []string) []string {
	if runtime.GOOS != "windows" {
		return operands
	}
	var expanded []string
	for _, operand := range operands {
		paths := expand(operand)
		if len(paths) == 0 {
			paths = []string{operand}
		}
		expanded = append(expanded, paths...)
	}
	return expanded
}

const separators = `/\`

// expand follows the rules of Windows: letter case is ignored, and a bracket is part of a name.
func expand(path string) (found []string) {
	volume := len(filepath.VolumeName(path)) // it may be `\\?\C:`
	star := strings.IndexAny(path[volume:], "*?")
	if star < 0 {
		if _, err := os.Lstat(path); err != nil {
			return nil
		}
		return []string{path}
	}
	start := volume + strings.LastIndexAny(path[volume:volume+star], separators) + 1
	dir, pattern := path[:start], path[start:]
	rest := ""
	if end := strings.IndexAny(pattern, separators); end >= 0 {
		pattern, rest = pattern[:end], pattern[end:]
	}
	if pattern == "*.*" { // which means all files there, with a dot or without
		pattern = "*"
	}
	pattern = strings.ReplaceAll(strings.ToLower(pattern), "[", `\[`)
	entries, _ := os.ReadDir(cmp.Or(dir, ".")) // what cannot be listed matches nothing
	for _, entry := range entries {
		// A name that Windows lists has no wildcard of its own. Wine may list one that has.
		if !strings.ContainsAny(entry.Name(), "*?") && Match([]rune(pattern), []rune(strings.ToLower(entry.Name()))) {
			found = append(found, expand(dir+entry.Name()+rest)...)
		}
	}
	return found
}
