package options

import (
	"errors"
	"strconv"
	"time"
)

// A Flag describes one flag.
type Flag struct {
	Long     string // or empty
	Short    rune   // or 0
	Argument string // its name, or empty if the flag takes none
	Usage    string // empty if the flag is not listed

	set setter
}

// A parser holds the flags that only decide other options.
type parser struct {
	Options
	compress, decompress, test, list, codes, listMembers, recompress, searching, keep, help, version bool
}

func (p *parser) flags() []Flag {
	flags := []Flag{
		{"decompress", 'd', "", "decompress files", enable(&p.decompress)},
		{"compress", 'z', "", "compress (the default); overrides -d", p.setCompress},
		{"recompress", 0, "", "rewrite .hzip files at the chosen level, if that makes them smaller", enable(&p.recompress)},
		{"test", 't', "", "check that compressed files are intact", enable(&p.test)},
		{"list", 'l', "", "list sizes; with -v also frames and block kinds", enable(&p.list)},
		{"list-members", 0, "", "list the members of a tar archive; with -v also their sizes and offsets", enable(&p.listMembers)},
		{"search", 's', "PATTERN", "count the occurrences of the fixed string PATTERN", p.setPattern},
		{"codes", 0, "", "show the Huffman code for an uncompressed file", enable(&p.codes)},

		{"stdout", 'c', "", "write to standard output", enable(&p.Stdout)},
		{"output", 'o', "FILE", "write to FILE", text(&p.Output)},
		{"output-dir-flat", 0, "DIR", "write each output into DIR", text(&p.FlatDir)},
		{"output-dir-mirror", 0, "DIR", "write each output under DIR, in the same subfolders as its source", text(&p.MirrorDir)},
		{"exclude-compressed", 0, "", "skip files with suffixes such as .gz, .jpg and .mp4", enable(&p.ExcludeCompressed)},
		{"keep", 'k', "", "keep source files (the default); overrides --rm", enable(&p.keep)},
		{"rm", 0, "", "remove each source once its output is safely on disk", enable(&p.Remove)},
		{"force", 'f', "", "overwrite files, follow links, and allow compressed data on a terminal; with -dc, copy uncompressed input as it is", enable(&p.Force)},
		{"recursive", 'r', "", "process the files in directories too", enable(&p.Recursive)},
		{"suffix", 'S', "SUFFIX", "name compressed files with SUFFIX, not " + DefaultSuffix, text(&p.Suffix)},
		{"quiet", 'q', "", "print no warnings, progress or search results", enable(&p.Quiet)},
		{"verbose", 'v', "", "print sizes and ratio", enable(&p.Verbose)},
		{"no-progress", 0, "", "do not show a progress bar", enable(&p.NoProgress)},
		{"no-sparse", 0, "", "do not create sparse files when decompressing", enable(&p.NoSparse)},
		{"synchronous", 0, "", "wait until each output is on disk", enable(&p.Synchronous)},

		{"fast", '1', "", "fastest level; the levels are -1 to -9, and the default is -5", p.level(1)},
		{"", '7', "", "also find repeated strings; use it for text, code and logs", p.level(7)},
		{"", '8', "", "find more of them; use it for tar archives and backups", p.level(8)},
		{"best", '9', "", "smallest output, and much slower", p.level(9)},
		{"threads", 'T', "N", "use N threads; 0 is one for each processor, up to 8", p.setThreads},
		{"max-size", 0, "SIZE", "fail if the output for one input would exceed SIZE bytes", p.MaxSize.set},
		{"flush-every", 0, "TIME", "flush buffered input within TIME, such as 1s", p.setFlushEvery},
		{"rsyncable", 0, "", "make output that rsync and backup tools can deduplicate", enable(&p.Rsyncable)},
		{"no-index", 0, "", "do not end a large tar archive with an index of its members, as -7 to -9 do", enable(&p.NoIndex)},

		{"offset", 0, "SIZE", "decompress from byte SIZE; if negative, count from the end", p.Offset.set},
		{"length", 0, "SIZE", "decompress at most SIZE bytes", p.Length.set},
		{"member", 0, "PATH", "decompress, list or search only the tar members at or under PATH; may be repeated", p.addMember},
		{"wildcards", 0, "", "take the paths of --member as patterns, with *, ? and [...]", enable(&p.Wildcards)},
		{"ignore-zeros", 0, "", "read on past the end of a tar archive, into those joined to it", enable(&p.IgnoreZeros)},
		{"recover", 0, "", "decompress a damaged file, with zeros for the lost blocks; with --member, keep the intact members", enable(&p.Recover)},
		{"json", 0, "", "list as JSON", enable(&p.JSON)},
		{"offsets", 0, "", "with -s, print the offset of each match", enable(&p.Offsets)},
		{"lines", 0, "", "with -s, print the matching lines", enable(&p.Lines)},

		{"help", 'h', "", "show this help", enable(&p.help)},
		{"version", 'V', "", "show the version and the CPU instructions in use", enable(&p.version)},

		// Scripts pass these to gzip, xz and zstd. No name or time is ever stored, so -n
		// and -N have nothing to change.
		{Long: "uncompress", set: enable(&p.decompress)},
		{Long: "to-stdout", set: enable(&p.Stdout)},
		{Long: "no-name", Short: 'n', set: enable(new(bool))},
		{Long: "name", Short: 'N', set: enable(new(bool))},
		{Long: "ultra", set: enable(new(bool))},
		{Long: "silent", set: enable(&p.Quiet)},
		{Long: "sparse", set: assign(&p.NoSparse, false)},
		{Short: '0', set: p.level(1)},
	}
	for level := 2; level <= 6; level++ {
		flags = append(flags, Flag{Short: '0' + rune(level), set: p.level(level)})
	}
	return flags
}

func assign[T bool | int](option *T, value T) setter {
	return func(argument string) error {
		if argument != "" {
			return errors.New("the flag takes no value")
		}
		*option = value
		return nil
	}
}

func enable(option *bool) setter     { return assign(option, true) }
func (p *parser) level(n int) setter { return assign(&p.Level, n) }

func text(option *string) setter {
	return func(argument string) error {
		*option = argument
		if argument == "" {
			return errors.New("it cannot be empty")
		}
		return nil
	}
}

func (p *parser) setCompress(argument string) error {
	p.decompress = false
	return enable(&p.compress)(argument)
}

func (p *parser) setPattern(argument string) error {
	if p.searching && argument != p.Pattern {
		return errors.New("-s takes one pattern; for several, use hzipgrep -F -e A -e B")
	}
	p.Pattern, p.searching = argument, true
	return nil
}

func (p *parser) addMember(argument string) error {
	var path string
	err := text(&path)(argument)
	p.Members = append(p.Members, path)
	return err
}

func (p *parser) setThreads(argument string) (err error) {
	p.Threads, err = strconv.Atoi(argument)
	if err != nil || p.Threads < 0 {
		return errors.New("expected a whole number, 0 or more")
	}
	return nil
}

func (p *parser) setFlushEvery(argument string) (err error) {
	p.FlushEvery, err = time.ParseDuration(argument)
	if err != nil || p.FlushEvery < 0 {
		return errors.New("expected a time such as 1s or 250ms")
	}
	return nil
}
