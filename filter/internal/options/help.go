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

const columns, indent = 80, 25

// HelpText is the output of --help.
func HelpText() string {
	var text strings.Builder
	text.WriteString(`Usage: hzipfilter [OPTION]... [FILE]...
Compress each FILE to FILE.hzip, or with -d restore it. The source stays.
With no FILE, or when FILE is -, go from standard input to standard output.

`)
	for _, f := range Describe() {
		short := "   "
		if f.Short != 0 {
			short = "-" + string(f.Short) + ","
		}
		line := fmt.Sprintf("  %s --%-17s", short, strings.TrimSpace(f.Long+" "+f.Argument))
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
A SIZE may end in K, M, G or T. As unhzip it implies -d, and as hzipcat -dcf.
As hzipgrep it takes grep's options, and runs grep on the plain text.
Exit status: 0, or 1 if anything failed. With -s: 0 found, 1 not, 2 failed.
`)
	return text.String()
}
