package members

import (
	"fmt"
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
