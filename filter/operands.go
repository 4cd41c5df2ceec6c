package filter

import (
	"errors"
	"io/fs"
	"os"
	"strings"

	"github.com/hzip/hzip/filter/internal/options"
)

// eachInput runs do on every file that the operands name, and goes on after a failure.
func (c *command) eachInput(do func(*input) error) {
	for _, operand := range c.Operands {
		if operand == "-" {
			c.fail(stdinName, c.withStdin(do))
		} else {
			c.visit(c.withImpliedSuffix(operand), true, do)
		}
	}
}

// withImpliedSuffix lets "-d notes" mean notes.hzip, as gzip does.
func (c *command) withImpliedSuffix(path string) string {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) && c.readsCompressed() {
		if _, err := os.Lstat(path + c.Suffix); err == nil {
			return path + c.Suffix
		}
	}
	return path
}

// visit handles one path. Skipping one that the user named is a failure, since
// what was asked for was not done; skipping one met in a directory is not.
func (c *command) visit(path string, named bool, do func(*input) error) {
	info, err := os.Lstat(path)
	if err == nil && info.Mode()&fs.ModeSymlink != 0 && named && (c.Force || !c.writesBeside()) {
		info, err = os.Stat(path)
	}
	if err != nil {
		c.fail(path, err)
		return
	}
	if info.IsDir() && c.Recursive {
		c.visitDirectory(path, do)
		return
	}
	switch reason := c.reasonToSkip(path, info, named); {
	case reason == "":
		c.fail(path, c.withFile(path, info, do))
	case named:
		c.fail(path, errors.New("skipped: "+reason))
	case !c.readsCompressed() || c.Verbose:
		c.warn(path, "skipped: "+reason)
	}
}

func (c *command) visitDirectory(path string, do func(*input) error) {
	// The whole list comes first, so that the new files are not met.
	entries, err := os.ReadDir(path)
	c.fail(path, err)
	if !os.IsPathSeparator(path[len(path)-1]) {
		path += string(os.PathSeparator)
	}
	for _, entry := range entries {
		c.visit(path+entry.Name(), false, do)
	}
}

func (c *command) reasonToSkip(path string, info fs.FileInfo, named bool) string {
	_, hasSuffix := c.plainName(path)
	byName := !named || c.writesBeside()
	switch {
	case info.IsDir():
		return "is a directory (use -r)"
	case info.Mode()&fs.ModeSymlink != 0:
		return "is a symbolic link"
	case byName && !info.Mode().IsRegular():
		return "is a device, pipe or socket, not a regular file"
	case byName && c.Mode == options.Compress && hasSuffix && (!c.Force || !named):
		return "already has the " + c.Suffix + " suffix"
	case byName && c.readsCompressed() && !hasSuffix && !c.passesThrough():
		return "does not have the " + c.Suffix + " suffix"
	}
	return ""
}

// plainName removes the suffix, given or default, in any letter case.
func (c *command) plainName(path string) (string, bool) {
	for _, suffix := range []string{c.Suffix, options.DefaultSuffix} {
		n := len(path) - len(suffix)
		if n > 0 && strings.EqualFold(path[n:], suffix) && !os.IsPathSeparator(path[n-1]) {
			return path[:n], true
		}
	}
	return path, false
}

func (c *command) readsCompressed() bool {
	return c.Mode != options.Compress && c.Mode != options.Codes
}

// writesBeside reports that each named file gets an output next to it.
func (c *command) writesBeside() bool {
	return (c.Mode == options.Compress || c.Mode == options.Decompress) && !c.Stdout && c.Output == ""
}

// passesThrough reports that input in other formats is taken as plain data.
func (c *command) passesThrough() bool {
	return c.Force && (c.Mode == options.Search || c.Mode == options.Decompress && c.Stdout)
}
