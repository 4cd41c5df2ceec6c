package filter

import (
	"io/fs"
	"os"
	"regexp"
	"strings"

	"github.com/hzip/hzip/filter/internal/formats"
	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/internal/ondisk"
)

// A skip is why a path is not taken. The zero value takes it.
type skip struct {
	reason  string
	routine bool // it is to be expected in any tree
	asked   bool // a flag has asked for it, so it is no failure
}

// rotation is what logrotate adds to a name: a number or a date.
var rotation = regexp.MustCompile(`([-._][0-9]+)+$`)

func (c *command) reasonToSkip(path string, info fs.FileInfo, named bool) skip {
	_, hasSuffix := c.plainName(path)
	if c.opts.Mode == options.Recompress && !hasSuffix {
		_, hasSuffix = c.plainName(rotation.ReplaceAllString(path, ""))
	}
	// The name matters for a file that was met in a directory, and for one whose output is named after it.
	byName := !named || c.route.sink == toFiles
	switch {
	case info.IsDir():
		return skip{reason: "is a directory (use -r)"}
	case named && byName && !info.Mode().IsRegular() && isDescriptor(path): // as from <(cmd)
		return skip{reason: "is a pipe or descriptor, which gives no name to an output (use -c or -o)"}
	case info.Mode()&fs.ModeSymlink != 0:
		return skip{reason: "is a symbolic link"}
	case byName && !info.Mode().IsRegular():
		return skip{reason: "is a device, pipe or socket, not a regular file"}
	case !named && ondisk.IsTempName(info.Name()):
		return skip{reason: "is an unfinished output of another run"}
	case c.opts.ExcludeCompressed && c.opts.Mode == options.Compress && (hasSuffix || formats.NamesCompressed(path)):
		// A file that was named for -c or -o is missing from an output that looks complete.
		return skip{reason: "is compressed already", routine: true, asked: c.route.sink == toFiles}
	case byName && c.opts.Mode == options.Compress && hasSuffix && (!c.opts.Force || !named):
		return skip{reason: "already has the " + c.opts.Suffix + " suffix", routine: true}
	case byName && c.opts.Mode == options.Search && !hasSuffix && !c.route.takesPlain:
		return skip{reason: "does not have the " + c.opts.Suffix + " suffix (use -f to search plain files too)"}
	case byName && c.route.readsCompressed && !hasSuffix && !c.route.takesPlain:
		return skip{reason: "does not have the " + c.opts.Suffix + " suffix", routine: true}
	}
	return skip{}
}

// plainName removes the suffix, given or default, in any letter case.
func (c *command) plainName(path string) (string, bool) {
	for _, suffix := range []string{c.opts.Suffix, options.DefaultSuffix} {
		n := len(path) - len(suffix)
		if n > 0 && strings.EqualFold(path[n:], suffix) && !os.IsPathSeparator(path[n-1]) {
			return path[:n], true
		}
	}
	return path, false
}
