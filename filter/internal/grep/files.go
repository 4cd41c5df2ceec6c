package grep

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
)

// A selection is which files are searched.
type selection struct {
	recursive, followsLinks        bool
	skipsDirectories, skipsDevices bool
	namesFiles                     bool
	files, directories             globs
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
		s.files = append(s.files, newGlob(o.argument, o.name == "--include"))
	case "--exclude-dir":
		root := o.argument[:min(len(o.argument), 1)] // "/" keeps its slash
		s.directories = append(s.directories, newGlob(cmp.Or(strings.TrimRight(o.argument, "/"), root), false))
	case "--exclude-from":
		patterns, err := os.ReadFile(o.argument)
		for line := range strings.Lines(string(patterns)) {
			if pattern := strings.TrimRight(line, " \t\n\v\f\r"); pattern != "" {
				s.files = append(s.files, newGlob(pattern, false))
			}
		}
		return true, err
	default:
		return false, nil
	}
	return true, nil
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
	case info.IsDir() && name != workingDirectory && !s.directories.selects(namesOf(name, named)):
	case info.IsDir() && s.recursive:
		s.visitDirectory(name, info, above)
	case info.IsDir() && !s.skipsDirectories:
		s.unreadable(name, errors.New("is a directory"))
	case info.IsDir() || !info.Mode().IsRegular() && (!named || s.skipsDevices):
	case !s.files.selects(withPlainNames(namesOf(name, named))):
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
