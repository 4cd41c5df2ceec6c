package grep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// An option is one of grep's, under its full long name if it has one that is known here.
type option struct {
	name     string // with its dashes
	argument string
	takesOne bool
	// short is how it was written, if that was with one dash. BusyBox's grep has no long options.
	short string
}

// longNames gives the short options that matter here their long names.
var longNames = map[byte]string{
	'e': "--regexp", 'f': "--file", 'd': "--directories", 'r': "--recursive", 'R': "--dereference-recursive",
	'q': "--quiet", 's': "--no-messages", 'V': "--version", 'D': "--devices",
	'H': "--with-filename", 'h': "--no-filename", 'l': "--files-with-matches", 'L': "--files-without-match",
}

const shortWithArgument = "ABCDXdefm"

var (
	longWithArgument = []string{
		"--after-context", "--before-context", "--binary-files", "--context", "--devices", "--directories", "--exclude",
		"--exclude-dir", "--exclude-from", "--file", "--group-separator", "--include", "--label", "--max-count", "--regexp",
	}
	// longWithout has those that matter here, and those that are the start of another's name.
	longWithout = []string{"--binary", "--dereference-recursive", "--help", "--no-messages", "--quiet", "--recursive", "--silent", "--version"}
)

// parse separates options from operands. It leaves the options that it does not know to grep.
func parse(args []string) (options []option, operands []string, err error) {
	for len(args) > 0 {
		word := args[0]
		args = args[1:]
		var found []option
		var needsNext bool
		switch {
		case word == "--":
			return options, append(operands, args...), nil
		case strings.HasPrefix(word, "--"):
			found, needsNext = parseLong(word)
		case len(word) > 1 && word[0] == '-':
			found, needsNext = parseBundle(word[1:])
		default:
			operands = append(operands, word)
		}
		options = append(options, found...)
		if needsNext && len(args) == 0 {
			return nil, nil, fmt.Errorf("%s needs an argument", word)
		}
		if needsNext {
			options[len(options)-1].argument, args = args[0], args[1:]
		}
	}
	return options, operands, nil
}

// parseLong also takes a name that is cut short, as grep does.
func parseLong(word string) (found []option, needsNext bool) {
	name, argument, hasArgument := strings.Cut(word, "=")
	known := slices.Concat(longWithArgument, longWithout)
	if !slices.Contains(known, name) {
		known = slices.DeleteFunc(known, func(long string) bool { return !strings.HasPrefix(long, name) })
		if len(known) != 1 {
			return []option{{name: word}}, false
		}
		name = known[0]
	}
	if !slices.Contains(longWithArgument, name) {
		return []option{{name: name, argument: argument, takesOne: hasArgument}}, false
	}
	return []option{{name: name, argument: argument, takesOne: true}}, !hasArgument
}

func parseBundle(letters string) (found []option, needsNext bool) {
	for letters != "" {
		size := max(len(letters)-len(strings.TrimLeft(letters, "0123456789")), 1) // -12 is one option
		o := option{short: "-" + letters[:size]}
		o.name = cmp.Or(longNames[letters[0]], o.short)
		o.takesOne = strings.IndexByte(shortWithArgument, letters[0]) >= 0
		letters = letters[size:]
		if o.takesOne {
			o.argument = letters
			return append(found, o), letters == ""
		}
		found = append(found, o)
	}
	return found, false
}

// words returns the option as arguments for grep.
func (o option) words() []string {
	switch {
	case !o.takesOne:
		return []string{cmp.Or(o.short, o.name)}
	case o.short == "":
		return []string{o.name + "=" + o.argument}
	}
	return []string{o.short, o.argument}
}
