// Package options defines and checks hzipfilter's command line. The help text,
// the man page and the shell completions all come from these definitions.
package options

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hzip/hzip/filter/internal/wildcard"
)

// DefaultSuffix is the suffix of compressed files.
const DefaultSuffix = ".hzip"

// A Mode is the job to do on each input.
type Mode int

// The modes.
const (
	Compress Mode = iota
	Decompress
	Recompress
	Test
	List
	ListMembers
	Codes
	Search
	Help
	Version
)

// Options are a checked command line.
type Options struct {
	Mode     Mode
	Operands []string // at least one; "-" is standard input

	Stdout    bool
	Output    string
	FlatDir   string
	MirrorDir string
	Suffix    string
	Force     bool
	Remove    bool
	Recursive bool
	Quiet     bool
	Verbose   bool

	NoProgress        bool
	NoSparse          bool
	NoIndex           bool
	Synchronous       bool
	Rsyncable         bool
	ExcludeCompressed bool

	Level      int // 0 if none was chosen
	Threads    int
	MaxSize    Size
	FlushEvery time.Duration

	Offset, Length Size
	Members        []string
	Wildcards      bool
	IgnoreZeros    bool
	Recover        bool
	JSON           bool

	Pattern        string
	Offsets, Lines bool

	// Warnings are about flags that are taken, but probably not as they were meant.
	Warnings []string
}

// Compresses reports that the output is hzip data.
func (o *Options) Compresses() bool { return o.Mode == Compress || o.Mode == Recompress }

// Partial reports that the output may differ from the whole plain data.
func (o *Options) Partial() bool { return o.Recover || o.Selects() }

// Selects reports that only a part of the plain data is asked for.
func (o *Options) Selects() bool { return o.isRange() || len(o.Members) > 0 }

func (o *Options) isRange() bool { return o.Offset.Given || o.Length.Given }

// Parse reads a command line, whose first word is the program's name. Beside an
// error it returns what it understood so far.
func Parse(args []string) (*Options, error) {
	p := parser{Options: Options{Suffix: DefaultSuffix}}
	if len(args) == 0 {
		args = []string{""}
	}
	operands, shorts, err := apply(p.flags(), withZstdLevels(p.flags(), args))
	if p.searching || err != nil && mentionsSearch(args[1:]) {
		p.Mode = Search
	}
	switch {
	case err != nil:
		return &p.Options, err
	case p.help:
		return &Options{Mode: Help}, nil
	case p.version:
		return &Options{Mode: Version}, nil
	}
	p.Operands = wildcard.ExpandOnWindows(operands)
	if len(p.Operands) == 0 {
		p.Operands = []string{"-"}
	}
	if p.Output == "-" {
		p.Output, p.Stdout = "", true
	}
	switch ProgramName(args[0]) {
	case "unhzip":
		p.decompress = p.decompress || !p.compress
	case "hzipcat":
		p.decompress = true
		p.Force = p.Force || p.Output == ""
		p.Stdout = p.Stdout || p.Output == ""
	}
	p.Remove = p.Remove && !p.keep
	p.Mode = p.mode()
	if p.Compresses() {
		p.readLevelVariable()
	}
	for _, flag := range notAsInGrep {
		if p.searching && slices.Contains(shorts, flag.short) {
			p.Warnings = append(p.Warnings, fmt.Sprintf("-%c does not %s here, as it does in hzipgrep", flag.short, flag.inGrep))
		}
	}
	return &p.Options, p.check()
}

// readLevelVariable takes the level from HZIP_LEVEL, unless a flag has set one. It accepts the numbers that the flags do.
func (p *parser) readLevelVariable() {
	value := os.Getenv("HZIP_LEVEL")
	level, err := strconv.Atoi(value)
	switch {
	case value == "":
	case err != nil || level < 0 || level > highestZstdLevel:
		p.Warnings = append(p.Warnings, fmt.Sprintf("HZIP_LEVEL=%s is ignored: expected a level from 1 to 9", value))
	case p.Level == 0:
		p.Level = min(max(level, 1), 9)
	}
}

// ProgramName returns the name under which the program at path was started.
func ProgramName(path string) string {
	return strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".exe")
}

// notAsInGrep are the flags that mean one thing in gzip, and so here, and another in grep.
var notAsInGrep = []struct {
	short  rune
	inGrep string
}{
	{'v', "select the other lines"},
	{'n', "number the lines"},
	{'c', "count lines"},
}

// mentionsSearch tells, for a command line that does not parse, whether its
// exit code should be grep's.
func mentionsSearch(args []string) bool {
	for _, arg := range args {
		short := len(arg) > 1 && arg[0] == '-' && arg[1] != '-'
		if strings.HasPrefix(arg, "--search") || short && strings.Contains(arg, "s") {
			return true
		}
	}
	return false
}

// mode lets every other way of reading win over -d, which tar appends to any command.
func (p *parser) mode() Mode {
	switch {
	case p.searching:
		return Search
	case p.codes:
		return Codes
	case p.listMembers:
		return ListMembers
	case p.list || p.JSON:
		return List
	case p.test:
		return Test
	case p.decompress || p.Partial():
		return Decompress
	case p.recompress:
		return Recompress
	}
	return Compress
}

func (p *parser) check() error {
	modes := 0
	for _, given := range []bool{p.searching, p.codes, p.list || p.JSON && !p.listMembers, p.listMembers, p.test, p.isRange() || p.Recover} {
		if given {
			modes++
		}
	}
	fromStdin := len(p.Operands) == 1 && p.Operands[0] == "-"
	hasMembers := len(p.Members) > 0
	toFolder := p.FlatDir != "" || p.MirrorDir != ""
	for _, rule := range []struct {
		broken  bool
		message string
	}{
		{modes > 1, "choose one of -s, -l, -t, --codes, --list-members, and --offset, --length or --recover"},
		{hasMembers && (p.isRange() || p.Mode != Decompress && p.Mode != ListMembers && p.Mode != Search), "--member goes with -d, -s, --list-members or --recover"},
		{p.Wildcards && !hasMembers, "--wildcards needs --member"},
		{p.IgnoreZeros && !hasMembers && p.Mode != ListMembers, "--ignore-zeros needs --member or --list-members"},
		{p.Recover && p.isRange(), "--recover takes no --offset or --length"},
		{p.Partial() && p.Mode == Decompress && !p.Stdout && p.Output == "" && !fromStdin, "--member, --offset, --length and --recover need -c or -o"},
		{hasMembers && p.Mode == Decompress && (len(p.Operands) > 1 || p.Recursive), "--member takes one archive"},
		{p.recompress && (modes > 0 || hasMembers || toFolder || p.Remove || p.FlushEvery > 0), "--recompress takes no other mode, output folder, --rm or --flush-every"},
		{p.searching && p.Pattern == "", "the search pattern is empty"},
		{(p.Offsets || p.Lines) && !p.searching, "--offsets and --lines need -s PATTERN"},
		{p.Offsets && p.Lines, "choose one of --offsets and --lines"},
		{p.Lines && strings.Contains(p.Pattern, "\n"), "with --lines the pattern cannot contain a newline"},
		{p.Output != "" && p.Stdout, "choose one of -c and -o"},
		{p.Output != "" && !p.Compresses() && p.Mode != Decompress, "-o is for compressing and decompressing"},
		{p.Output != "" && (len(p.Operands) > 1 || p.Recursive), "-o takes one input; use -c to join several"},
		{p.FlatDir != "" && p.MirrorDir != "", "choose one of --output-dir-flat and --output-dir-mirror"},
		{toFolder && (p.Stdout || p.Output != ""), "choose one of -c, -o and an output folder"},
		{toFolder && p.Mode != Compress && p.Mode != Decompress, "an output folder is for compressing and decompressing"},
		{strings.ContainsAny(p.Suffix, `/\`), fmt.Sprintf("invalid suffix %q", p.Suffix)},
		{p.Length.Bytes < 0 || p.MaxSize.Bytes < 0, "--length and --max-size cannot be negative"},
	} {
		if rule.broken {
			return errors.New(rule.message)
		}
	}
	return nil
}
