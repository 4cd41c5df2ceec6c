// Package filter is the hzipfilter command, for programs that want to embed it.
package filter

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"unicode"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/options"
)

// version is set by the linker in release builds.
var version string

// Main runs the command on the process's standard streams and returns its exit
// status. args is like os.Args. Main takes the process as its own: while it
// writes a file, an interrupt removes that file and ends the process.
func Main(args []string) int {
	opts, err := options.Parse(args)
	c := &command{Options: opts}
	if err != nil {
		c.fail("", fmt.Errorf("%w (see hzipfilter --help)", err))
		return c.status()
	}
	switch c.Mode {
	case options.Compress:
		c.eachInput(c.compress)
	case options.Decompress:
		c.eachInput(c.decompress)
	case options.Test:
		c.eachInput(c.test)
	case options.List:
		c.list()
	case options.Codes:
		c.eachInput(c.showCodes)
	case options.Search:
		c.eachInput(c.search)
	case options.Help:
		c.fail("", writeStdout(options.HelpText()))
	case options.Version:
		c.fail("", writeStdout(versionText()))
	}
	return c.status()
}

// A command is one run.
type command struct {
	*options.Options
	failed, found bool
}

func (c *command) status() int {
	switch {
	case c.Mode != options.Search && c.failed:
		return 1
	case c.Mode != options.Search || c.found && (c.Quiet || !c.failed):
		return 0
	case c.failed:
		return 2
	}
	return 1
}

func (c *command) codecOptions() []codec.Option {
	opts := []codec.Option{codec.WithLevel(c.Level), codec.WithConcurrency(c.Threads)}
	if c.MaxSize.Given && !c.Offset.Given && !c.Length.Given {
		opts = append(opts, codec.WithMaxSize(c.MaxSize.Bytes))
	}
	return opts
}

// fail reports err, if there is one, about the named file.
func (c *command) fail(name string, err error) {
	if err == nil {
		return
	}
	c.failed = true
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && (pathErr.Path == name || name == "") {
		name, err = pathErr.Path, pathErr.Err
	}
	say(name, err.Error())
}

func (c *command) warn(name, message string) {
	if !c.Quiet {
		say(name, message)
	}
}

// say prints one line on standard error, whatever a file's name holds.
func say(name, message string) {
	if name != "" {
		message = name + ": " + message
	}
	fmt.Fprintln(os.Stderr, "hzipfilter:", printable(message))
}

func printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		quoted := strconv.Quote(text)
		return quoted[1 : len(quoted)-1]
	}
	return text
}

func writeStdout(text string) error {
	_, err := io.WriteString(os.Stdout, text)
	return err
}

// percent is stored as a share of plain, or "-" if there is nothing to divide by.
func percent(stored, plain int64) string {
	if plain == 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f%%", 100*float64(stored)/float64(plain))
}

func versionText() string {
	v := version
	if info, ok := debug.ReadBuildInfo(); ok && v == "" {
		v = info.Main.Version
	}
	return fmt.Sprintf("hzipfilter %s, %s/%s, kernel %s\n", v, runtime.GOOS, runtime.GOARCH, codec.Kernel())
}
