package grep

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/hzip/hzip/filter/internal/options"
)

// A selection is which files are searched.
type selection struct {
	recursive, followsLinks        bool
	skipsDirectories, skipsDevices bool
	namesFiles                     bool
	globs                          []glob // of --include and --exclude, in order
	excludedDirs                   []string
}

type glob struct {
	pattern string
	include bool
}

// workingDirectory stands for "." where no operand names it, so that no name starts with "./".
const workingDirectory = "\x00"

// take reports whether the option is one that selects files.
func (s *selection) take(o option) (bool, error) {
	switch o.name {
	case "--recursive":
		s.recursive = true
	case "--dereference-recursive":
		s.recursive, s.followsLinks = true, true
	case "--directories":
		s.recursive, s.skipsDirectories = o.argument == "recurse", o.argument == "skip"
		return s.recursive || s.skipsDirectories, nil // grep judges any other
	case "--devices":
		s.skipsDevices = o.argument == "skip"
		return s.skipsDevices, nil
	case "--include", "--exclude":
		s.globs = append(s.globs, glob{o.argument, o.name == "--include"})
	case "--exclude-dir":
		s.excludedDirs = append(s.excludedDirs, strings.TrimSuffix(o.argument, "/"))
	case "--exclude-from":
		patterns, err := os.ReadFile(o.argument)
		for line := range strings.Lines(string(patterns)) {
			s.globs = append(s.globs, glob{pattern: strings.TrimRight(line, "\r\n")})
		}
		return true, err
	default:
		return false, nil
	}
	return true, nil
}

// matches reports that the pattern fits the name, or what follows any slash in it.
func matches(pattern, name string) bool {
	pattern = strings.ReplaceAll(pattern, "[!", "[^")
	for more := true; more; _, name, more = strings.Cut(name, "/") {
		if ok, _ := path.Match(pattern, name); ok { // a malformed pattern fits nothing
			return true
		}
	}
	return false
}

// selects lets the last glob that fits decide, as grep does. "*.log" fits "a.log.hzip" too.
func (s *selection) selects(name string) bool {
	for _, g := range slices.Backward(s.globs) {
		if matches(g.pattern, name) || matches(g.pattern, strings.TrimSuffix(name, options.DefaultSuffix)) {
			return g.include
		}
	}
	return len(s.globs) == 0 || !s.globs[0].include
}

// visit searches a file or a tree. above is the directories that lead to it.
func (s *search) visit(name string, named bool, above []fs.FileInfo) {
	if s.isOver() {
		return
	}
	if name == "-" && named {
		s.searchFile(os.Stdin, "", s.namesFiles)
		return
	}
	stat := os.Lstat
	if named || s.followsLinks {
		stat = os.Stat
	}
	info, err := stat(strings.Replace(name, workingDirectory, ".", 1))
	switch {
	case err != nil:
		s.unreadable(name, err)
	case info.IsDir() && s.recursive:
		s.visitDirectory(name, info, above)
	case info.IsDir() && !s.skipsDirectories:
		s.unreadable(name, errors.New("is a directory"))
	case info.IsDir() || !info.Mode().IsRegular() && (!named || s.skipsDevices) || !s.selects(name):
	default:
		file, err := os.Open(name)
		if err != nil {
			s.unreadable(name, err)
			return
		}
		s.searchFile(file, name, s.namesFiles || !named)
		_ = file.Close() // it was only read
	}
}

func (s *search) visitDirectory(name string, info fs.FileInfo, above []fs.FileInfo) {
	dir, prefix := name, strings.TrimRight(name, "/")+"/"
	switch {
	case name == workingDirectory:
		dir, prefix = ".", ""
	case slices.ContainsFunc(s.excludedDirs, func(pattern string) bool { return matches(pattern, strings.TrimRight(name, "/")) }):
		return
	case slices.ContainsFunc(above, func(other fs.FileInfo) bool { return os.SameFile(info, other) }):
		complain(name, errors.New("warning: recursive directory loop"))
		return
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		s.unreadable(dir, err)
	}
	for _, entry := range entries {
		s.visit(prefix+entry.Name(), false, append(above, info))
	}
}
