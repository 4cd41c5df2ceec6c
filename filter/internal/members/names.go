package members

import (
	"fmt"
	"path"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Escape makes a name safe for one line on a terminal. Like GNU tar, it writes backslashes, control
// characters and bytes that are not UTF-8 in the notation of C.
func Escape(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r > '~' || r == '\\' }) {
		return name
	}
	const named, letters = "\a\b\f\n\r\t\v\\", `abfnrtv\`
	var escaped []byte
	for len(name) > 0 {
		r, size := utf8.DecodeRuneInString(name)
		switch i := strings.IndexRune(named, r); {
		case i >= 0:
			escaped = append(escaped, '\\', letters[i])
		case unicode.IsControl(r) || r == utf8.RuneError && size == 1:
			for _, b := range []byte(name[:size]) {
				escaped = fmt.Appendf(escaped, `\%03o`, b)
			}
		default:
			escaped = append(escaped, name[:size]...)
		}
		name = name[size:]
	}
	return string(escaped)
}

// unescape undoes Escape. A name that Escape cannot have written is returned as it is.
func unescape(name string) string {
	plain, err := strconv.Unquote(`"` + strings.ReplaceAll(name, `"`, `\"`) + `"`)
	if err != nil || Escape(plain) != name {
		return name
	}
	return plain
}

// canonical returns the same for etc, ./etc, /etc and etc/. The top of the archive is "".
func canonical(name string) string {
	name = strings.TrimPrefix(path.Clean(name), "/")
	if name == "." {
		return ""
	}
	return name
}

// A selection holds the canonical names that were asked for, and whether each has been met.
type selection map[string]bool

// spellings returns what a path may mean: itself, or the name that a listing shows so.
func spellings(path string) [2]string { return [2]string{canonical(path), canonical(unescape(path))} }

func newSelection(paths []string) selection {
	s := selection{}
	for _, path := range paths {
		for _, name := range spellings(path) {
			s[name] = false
		}
	}
	return s
}

// choosers returns the names in s that are this one, or a folder above it.
func (s selection) choosers(name string) (found []string) {
	name = canonical(name)
	for {
		if _, asked := s[name]; asked {
			found = append(found, name)
		}
		if name == "" {
			return found
		}
		name = name[:max(strings.LastIndexByte(name, '/'), 0)]
	}
}

// hasMet reports that a member was chosen by path.
func (s selection) hasMet(path string) bool {
	names := spellings(path)
	return s[names[0]] || s[names[1]]
}
