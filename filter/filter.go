package filter

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/grep"
	"github.com/hzip/hzip/filter/internal/hint"
	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/progress"
	"github.com/hzip/hzip/filter/internal/safefile"
	"github.com/hzip/hzip/filter/internal/signals"
	"github.com/hzip/hzip/filter/internal/stream"
)

// version is set by the linker in release builds.
var version string

// Main runs the command on the process's standard streams and returns its exit
// status. args is like os.Args. Main takes the process as its own: while it
// writes a file, an interrupt removes that file and ends the process.
func Main(args []string) int {
	if len(args) > 0 && options.ProgramName(args[0]) == "hzipgrep" {
		return grep.Main(args[1:])
	}
	opts, err := options.Parse(args)
	c := &command{opts: opts, route: routeFor(opts), stdout: stream.New(os.Stdout), stderr: stream.New(os.Stderr)}
	c.progress = progress.New(os.Stderr, c.totalSize)
	c.drawsProgress = !c.opts.Quiet && !c.opts.NoProgress && stream.IsTerminal(os.Stderr)
	c.sampler = samplerFor(opts)
	defer signals.Await()
	defer c.progress.Stop()
	t := c.newTask(job{})
	if err != nil {
		t.fail("", fmt.Errorf("%w (see hzipfilter --help)", err))
		return c.status()
	}
	for _, warning := range c.opts.Warnings {
		t.warn("", warning)
	}
	switch c.opts.Mode {
	case options.List:
		t.list()
	case options.Help:
		t.print("", options.HelpText())
	case options.Version:
		t.print("", versionText())
	default:
		c.eachInput(c.route.do)
		t.adviseLevel()
	}
	return c.status()
}

// A command is one run.
type command struct {
	opts           *options.Options
	route          route
	stdout, stderr *stream.Stream
	progress       *progress.Meter
	drawsProgress  bool
	sampler        *hint.Sampler // or nil
	failed, found  atomic.Bool
	// outOfRoom says that a task has been postponed, and that no other should start.
	outOfRoom atomic.Bool
	operands  operandSet
	outputs   safefile.Outputs // under -f
	// large is held while a large file has all the threads.
	large sync.Mutex
	// makingFolders is held while the folders for an output are looked for and made.
	makingFolders sync.Mutex
}

func (c *command) status() int {
	switch failed := c.failed.Load(); {
	case c.opts.Mode != options.Search && failed:
		return 1
	case c.opts.Mode != options.Search || c.found.Load() && (c.opts.Quiet || !failed):
		return 0
	case failed:
		return 2
	}
	return 1
}

func (c *command) codecOptions(in *input) []codec.Option {
	opts := []codec.Option{codec.WithLevel(c.opts.Level), codec.WithConcurrency(in.threads)}
	if c.opts.Mode == options.Test {
		opts = append(opts, codec.WithAttachmentChecks())
	}
	if c.opts.MaxSize.Given && !c.opts.Selects() && !c.opts.Compresses() { // there the plain data is not the output
		opts = append(opts, codec.WithMaxSize(c.opts.MaxSize.Bytes))
	}
	return opts
}

func versionText() string {
	v := version
	if info, ok := debug.ReadBuildInfo(); ok && v == "" {
		v = info.Main.Version
	}
	return fmt.Sprintf("hzipfilter %s, %s/%s, kernel %s\n", v, runtime.GOOS, runtime.GOARCH, codec.Kernel())
}
