package options

import (
	"fmt"
	"slices"
	"strings"
)

// Describe returns the flags that are listed.
func Describe() []Flag {
	return slices.DeleteFunc(new(parser).flags(), func(f Flag) bool { return f.Usage == "" })
}

// Spellings returns the short and the long form of the flag, or the one that it has.
func (f Flag) Spellings() (spellings []string) {
	if f.Short != 0 {
		spellings = append(spellings, "-"+string(f.Short))
	}
	if f.Long != "" {
		spellings = append(spellings, "--"+f.Long)
	}
	return spellings
}

const columns, indent = 80, 25

// HelpText is the output of --help.
func HelpText() string {
	var text strings.Builder
	text.WriteString(`Usage: hzipfilter [OPTION]... [FILE]...
Compress each FILE to FILE.hzip, or decompress it with -d. FILE is kept.
With no FILE, or when FILE is -, read standard input and write standard output.

`)
	for _, f := range Describe() {
		names := strings.Join(f.Spellings(), ", ")
		if f.Short == 0 {
			names = "    " + names
		}
		line := fmt.Sprintf("  %-23s", strings.TrimSpace(names+" "+f.Argument))
		if len(line) > indent {
			text.WriteString(line + "\n")
			line = strings.Repeat(" ", indent)
		}
		for word := range strings.FieldsSeq(f.Usage) {
			if len(line)+1+len(word) >= columns {
				text.WriteString(line + "\n")
				line = strings.Repeat(" ", indent)
			}
			line += " " + word
		}
		text.WriteString(line + "\n")
	}
	text.WriteString(`
A SIZE may end in K, M, G or T. unhzip is hzipfilter -d, and hzipcat is -dcf.
hzipgrep runs grep on compressed and uncompressed files.
The variable HZIP_LEVEL sets the level, unless a flag does.
Exit status: 0 on success, 1 on an error. With -s: 0 if found, 1 if not found,
2 on an error.
`)
	return text.String()
}
