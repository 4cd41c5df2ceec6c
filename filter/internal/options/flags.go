package options

import (
	"errors"
	"io"
	"strconv"

	"github.com/spf13/pflag"
)

// A parser holds the flags that only decide other options.
type parser struct {
	Options
	decompress, test, list, codes, searching, keep, help, version bool
}

func (p *parser) flagSet() *pflag.FlagSet {
	f := pflag.NewFlagSet("hzipfilter", pflag.ContinueOnError)
	f.SetOutput(io.Discard)
	f.SortFlags = false
	f.SetNormalizeFunc(gzipNames)

	f.BoolVarP(&p.decompress, "decompress", "d", false, "restore compressed files")
	f.BoolVarP(&p.test, "test", "t", false, "check compressed files and write nothing")
	f.BoolVarP(&p.list, "list", "l", false, "list sizes; with -v also frames and block kinds")
	f.StringVarP(&p.Pattern, "search", "s", "", "count where the bytes of `PATTERN` occur")
	f.BoolVar(&p.codes, "codes", false, "show the Huffman code of plain files")

	f.BoolVarP(&p.Stdout, "stdout", "c", false, "write to standard output")
	f.StringVarP(&p.Output, "output", "o", "", "write to `FILE`")
	f.BoolVarP(&p.keep, "keep", "k", false, "keep source files (the default); overrides --rm")
	f.BoolVar(&p.Remove, "rm", false, "remove each source once its output is safely on disk")
	f.BoolVarP(&p.Force, "force", "f", false, "replace files, follow links, use terminals; with -dc, pass other data through")
	f.BoolVarP(&p.Recursive, "recursive", "r", false, "go through directories")
	f.StringVarP(&p.Suffix, "suffix", "S", DefaultSuffix, "name compressed files with `SUFFIX`")
	f.BoolVarP(&p.Quiet, "quiet", "q", false, "print no warnings, progress or search results")
	f.BoolVarP(&p.Verbose, "verbose", "v", false, "print sizes and ratio")

	p.levelFlags(f)
	f.IntVarP(&p.Threads, "threads", "T", 0, "use `N` threads; 0 is one for each processor, up to 8")
	f.Var(&p.MaxSize, "max-size", "fail rather than produce more than `SIZE` bytes from one input")
	f.DurationVar(&p.FlushEvery, "flush-every", 0, "write input out within `TIME`, such as 1s")

	f.Var(&p.Offset, "offset", "restore from byte `SIZE` on; a negative one counts from the end")
	f.Var(&p.Length, "length", "restore at most `SIZE` bytes")
	f.BoolVar(&p.Recover, "recover", false, "restore every intact block, with zeros for the lost ones")
	f.BoolVar(&p.JSON, "json", false, "list as JSON")
	f.BoolVar(&p.Offsets, "offsets", false, "with -s, print the offset of each match")
	f.BoolVar(&p.Lines, "lines", false, "with -s, print the matching lines")

	f.BoolVarP(&p.help, "help", "h", false, "show this help")
	f.BoolVarP(&p.version, "version", "V", false, "show the version and the kernel in use")

	// Scripts pass gzip -n for reproducible output. Ours always is.
	f.BoolP("no-name", "n", false, "")
	f.Lookup("no-name").Hidden = true
	return f
}

func gzipNames(_ *pflag.FlagSet, name string) pflag.NormalizedName {
	switch name {
	case "uncompress":
		name = "decompress"
	case "to-stdout":
		name = "stdout"
	}
	return pflag.NormalizedName(name)
}

// levelFlags defines -1 to -9. They share one value, so the last one wins.
func (p *parser) levelFlags(f *pflag.FlagSet) {
	for _, digit := range []string{"1", "2", "3", "4", "5", "6", "7", "8", "9"} {
		flag := &pflag.Flag{Name: "level-" + digit, Shorthand: digit, Value: (*level)(&p.Level), NoOptDefVal: digit}
		switch digit {
		case "1":
			flag.Name, flag.Usage = "fast", "compress fastest; -2 to -8 lie between, and -5 is the default"
		case "9":
			flag.Name, flag.Usage = "best", "compress smallest"
		default:
			flag.Hidden = true
		}
		f.AddFlag(flag)
	}
}

type level int

func (l *level) String() string { return strconv.Itoa(int(*l)) }
func (l *level) Type() string   { return "level" }

func (l *level) Set(text string) error {
	if len(text) != 1 || text < "1" || text > "9" {
		return errors.New("levels go from 1 to 9")
	}
	*l = level(text[0] - '0')
	return nil
}
