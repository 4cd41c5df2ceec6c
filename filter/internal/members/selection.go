package members

import (
	"fmt"
	"path"
	"strings"

	"github.com/hzip/hzip/filter/internal/wildcard"
)

// canonical returns the same for etc, ./etc, /etc and etc/. The top of the archive is "".
func canonical(name string) string {
	name = strings.TrimPrefix(path.Clean(name), "/")
	if name == "." {
		return ""
	}
	return name
}

// A selection chooses the members at or under some paths. Without paths it chooses all.
type selection struct {
	paths []string
	isMet []bool // for each path

	// byName has the paths that a canonical name may stand for. isLength has those names' lengths,
	// so that a long name with many folders is not hashed once for each.
	byName   map[string][]int
	isLength map[int]bool
	patterns []pattern

	// A global header can give every member the same long name or link, so the last answers are kept.
	lastName, lastLink answer
}

// A pattern is a path with wildcards.
type pattern struct {
	path          int
	itself, under []rune
}

// An answer is the paths that choose a name.
type answer struct {
	name    string
	paths   []int
	isKnown bool
}

const wildcardCharacters = "*?["

func newSelection(paths []string, wildcards bool) *selection {
	s := &selection{paths: paths, isMet: make([]bool, len(paths)), byName: map[string][]int{}, isLength: map[int]bool{}}
	for i, path := range paths {
		if wildcards && strings.ContainsAny(path, wildcardCharacters+`\`) {
			s.patterns = append(s.patterns, pattern{i, wildcard.Characters(canonical(path)), wildcard.Characters(canonical(path) + "/*")})
		}
		// A path may mean itself, or the name that a listing shows so.
		for _, name := range []string{canonical(path), canonical(unescape(path))} {
			s.byName[name] = append(s.byName[name], i)
			s.isLength[len(name)] = true
		}
	}
	return s
}

// meet reports whether a member is chosen, and notes the paths that choose it.
func (s *selection) meet(m *Member) bool {
	for _, path := range s.ask(&s.lastName, m.Name) {
		s.isMet[path] = true
	}
	return len(s.paths) == 0 || len(s.lastName.paths) > 0
}

// hasTargetOf reports that the target of a hard link is chosen.
func (s *selection) hasTargetOf(link *Member) bool { return len(s.ask(&s.lastLink, link.Link)) > 0 }

func (s *selection) ask(last *answer, name string) []int {
	if !last.isKnown || last.name != name {
		*last = answer{name: name, paths: s.appendChoosers(last.paths[:0], canonical(name)), isKnown: true}
	}
	return last.paths
}

// appendChoosers appends the paths that match a canonical name, or a folder above it.
func (s *selection) appendChoosers(paths []int, name string) []int {
	if len(s.patterns) > 0 {
		characters := wildcard.Characters(name)
		for _, p := range s.patterns {
			if name != "" && (wildcard.Match(p.itself, characters) || wildcard.Match(p.under, characters)) {
				paths = append(paths, p.path)
			}
		}
	}
	for {
		if s.isLength[len(name)] {
			paths = append(paths, s.byName[name]...)
		}
		if name == "" {
			return paths
		}
		name = name[:max(strings.LastIndexByte(name, '/'), 0)]
	}
}

// missing returns an error about the paths that have chosen nothing, or nil.
func (s *selection) missing() error {
	var paths []string
	for i, path := range s.paths {
		if !s.isMet[i] {
			paths = append(paths, path)
		}
	}
	if len(paths) == 0 {
		return nil
	}
	list, hint := strings.Join(paths, ", "), ""
	if len(s.patterns) == 0 && strings.ContainsAny(list, wildcardCharacters) {
		hint = " (use --wildcards to match patterns)"
	}
	return fmt.Errorf("not found in the archive: %s%s", list, hint)
}
