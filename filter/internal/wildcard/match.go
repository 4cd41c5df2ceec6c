// Package wildcard matches and expands patterns of file names.
package wildcard

import (
	"cmp"
	"os"
	"runtime"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Match reports whether a pattern fits the whole name, as the C library's fnmatch does without flags.
// So "*" and "?" match a slash too. [path.Match] differs in that, has no classes such as [:digit:], and
// refuses a "-" or "]" at the edge of a bracket.
func Match(pattern, name []rune) bool {
	// After a mismatch, the last "*" takes one more character, and what follows it is tried again.
	var afterStar, notTaken []rune
	hasStar := false
	for {
		if len(pattern) > 0 && pattern[0] == '*' {
			pattern = pattern[1:]
			afterStar, notTaken = pattern, name
			hasStar = true
			continue
		}
		if len(name) == 0 {
			return len(pattern) == 0
		}
		if rest, ok := matchOne(pattern, name[0]); ok {
			pattern, name = rest, name[1:]
			continue
		}
		if !hasStar {
			return false
		}
		notTaken = notTaken[1:]
		pattern, name = afterStar, notTaken
	}
}

// matchOne reports whether the first element of pattern fits c, and returns what follows that element.
func matchOne(pattern []rune, c rune) (rest []rune, ok bool) {
	if len(pattern) == 0 {
		return nil, false
	}
	switch pattern[0] {
	case '?':
		return pattern[1:], true
	case '[':
		return matchBracket(pattern[1:], c)
	}
	literal, rest, ok := character(pattern)
	return rest, ok && literal == c
}

// character takes one from the pattern. A backslash quotes the next, and so cannot come last.
func character(pattern []rune) (c rune, rest []rune, ok bool) {
	if len(pattern) > 0 && pattern[0] == '\\' {
		pattern = pattern[1:]
	}
	if len(pattern) == 0 {
		return 0, nil, false
	}
	return pattern[0], pattern[1:], true
}

// matchBracket is matchOne for what follows a "[". If that is never closed, it stands for itself.
func matchBracket(inside []rune, c rune) (rest []rune, ok bool) {
	rest = inside
	negated := len(rest) > 0 && (rest[0] == '!' || rest[0] == '^')
	if negated {
		rest = rest[1:]
	}
	found := false
	for isFirst := true; len(rest) > 0; isFirst = false {
		if rest[0] == ']' && !isFirst {
			return rest[1:], found != negated
		}
		var m member
		m, rest = nextMember(rest)
		if m == nil && !found {
			return nil, false
		}
		found = found || m(c)
	}
	return inside, c == '['
}

// A member is a class, a range or one character in a bracket. It is nil if it is malformed.
type member func(rune) bool

func nextMember(pattern []rune) (m member, rest []rune) {
	if name, rest, ok := enclosed(pattern, ':'); ok && strings.TrimFunc(string(name), unicode.IsLower) == "" {
		return classes[string(name)], rest
	}
	if same, rest, ok := enclosed(pattern, '='); ok && len(same) == 1 {
		return between(same[0], same[0]), rest
	}
	low, rest, ok := rangeEnd(pattern)
	high := low
	isRange := len(rest) > 0 && rest[0] == '-' && (len(rest) == 1 || rest[1] != ']')
	if ok && isRange {
		high, rest, ok = rangeEnd(rest[1:])
	}
	if !ok {
		return nil, rest
	}
	return between(low, high), rest
}

// rangeEnd is like character, but also takes one that is written as "[.c.]".
func rangeEnd(pattern []rune) (c rune, rest []rune, ok bool) {
	if symbol, rest, ok := enclosed(pattern, '.'); ok && len(symbol) == 1 {
		return symbol[0], rest, true
	} else if ok {
		return 0, rest, false
	}
	if len(pattern) > 1 && pattern[0] == '[' && pattern[1] == '.' {
		return 0, nil, false
	}
	return character(pattern)
}

// enclosed returns the text of a form such as "[:text:]" at the start of pattern.
func enclosed(pattern []rune, mark rune) (text, rest []rune, ok bool) {
	if len(pattern) < 2 || pattern[0] != '[' || pattern[1] != mark {
		return nil, nil, false
	}
	for i := 2; i+1 < len(pattern); i++ {
		if pattern[i] == mark && pattern[i+1] == ']' {
			return pattern[2:i], pattern[i+2:], true
		}
	}
	return nil, nil, false
}

func between(low, high rune) member {
	return func(c rune) bool { return low <= c && c <= high }
}

func isAlphanumeric(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }
func isVisible(c rune) bool      { return unicode.IsGraphic(c) && !unicode.IsSpace(c) }

var classes = map[string]member{
	"alnum":  isAlphanumeric,
	"alpha":  unicode.IsLetter,
	"blank":  func(c rune) bool { return c == '\t' || unicode.Is(unicode.Zs, c) },
	"cntrl":  unicode.IsControl,
	"digit":  between('0', '9'),
	"graph":  isVisible,
	"lower":  unicode.IsLower,
	"print":  unicode.IsGraphic,
	"punct":  func(c rune) bool { return isVisible(c) && !isAlphanumeric(c) },
	"space":  unicode.IsSpace,
	"upper":  unicode.IsUpper,
	"xdigit": func(c rune) bool { return unicode.Is(unicode.ASCII_Hex_Digit, c) },
}

// Characters splits text as grep and tar do: by UTF-8 in such a locale, and else into bytes.
func Characters(text string) []rune {
	locale := strings.ToUpper(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG")))
	isUTF8 := strings.Contains(locale, "UTF-8") || strings.Contains(locale, "UTF8") || runtime.GOOS == "windows"
	if isUTF8 && utf8.ValidString(text) {
		return []rune(text)
	}
	const lowSurrogates = 0xDC00 // these are in no class, as the bytes beyond ASCII are in none
	bytes := make([]rune, len(text))
	for i := range bytes {
		bytes[i] = rune(text[i])
		if text[i] >= utf8.RuneSelf {
			bytes[i] += lowSurrogates
		}
	}
	return bytes
}
