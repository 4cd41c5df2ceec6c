package options

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"
)

// A Flag describes one visible flag.
type Flag struct {
	Long, Short string
	Argument    string // its name, or empty if the flag takes none
	Usage       string
}

// Describe lists the visible flags.
func Describe() (flags []Flag) {
	new(parser).flagSet().VisitAll(func(f *pflag.Flag) {
		argument, usage := pflag.UnquoteUsage(f)
		if f.NoOptDefVal != "" {
			argument = ""
		}
		if f.Value.Type() == "string" && f.DefValue != "" {
			usage += " (default " + f.DefValue + ")"
		}
		if !f.Hidden {
			flags = append(flags, Flag{f.Name, f.Shorthand, argument, usage})
		}
	})
	return flags
}

// HelpText is the output of --help.
func HelpText() string {
	var text strings.Builder
	text.WriteString(`Usage: hzipfilter [OPTION]... [FILE]...
Compress each FILE to FILE.hzip, or with -d restore it. The source stays.
With no FILE, or when FILE is -, go from standard input to standard output.

`)
	for _, f := range Describe() {
		short := "   "
		if f.Short != "" {
			short = "-" + f.Short + ","
		}
		fmt.Fprintf(&text, "  %s --%-17s %s\n", short, f.Long+" "+f.Argument, f.Usage)
	}
	text.WriteString(`
A SIZE may end in K, M, G or T. As unhzip it implies -d, and as hzipcat -dcf.
Exit status: 0, or 1 if anything failed. With -s: 0 found, 1 not found, 2 failed.
`)
	return text.String()
}
