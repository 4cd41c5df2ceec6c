package filter

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/logfile"
	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/safefile"
	"github.com/hzip/hzip/filter/internal/stream"
)

// A conversion writes what the input becomes. It returns a reason to keep the
// source even under --rm, if it has one.
type conversion func(w *output, in *input) (keep string, err error)

// A converting is one conversion under way.
type converting struct {
	task  *task
	opts  *options.Options
	in    *input
	write conversion
	path  string // as the user knows it; empty for standard output

	read, written int64
	hasIndex      bool // as the output says
}

// convert runs a conversion to wherever the options send it.
func (t *task) convert(in *input, write conversion) (err error) {
	c := &converting{task: t, opts: t.opts, in: in, write: write}
	if t.command.routeOf(in).sink == toStdout {
		return c.toStream(os.Stdout)
	}
	if t.command.rewritesSources() {
		return c.toFile(destination{path: in.name, file: safefile.Options{Supersede: true}})
	}
	c.path = t.opts.Output
	if t.command.route.sink == toFiles {
		if c.path, err = t.command.prepareOutput(in.name); err != nil {
			return err
		}
	}
	to, err := t.command.destinationFor(c.path, in)
	switch {
	case err != nil:
		return err
	case to.way == asStdout:
		return c.toStream(os.Stdout)
	case to.way == asFile:
		return c.toFile(to)
	}
	flag := os.O_WRONLY | os.O_TRUNC
	if to.file.Log {
		flag |= os.O_APPEND
	}
	out, err := os.OpenFile(to.path, flag, 0)
	if err != nil {
		return err
	}
	return cmp.Or(c.toStream(out), out.Close())
}

// An output is where a conversion writes.
type output struct {
	meter
	// isLog says that it is a regular file which others may read while it grows.
	isLog bool
	// hasIndex says that it has got the index of a tar archive.
	hasIndex bool
}

func (c *converting) writeTo(w io.Writer, isLog bool) (keep string, err error) {
	out := &output{meter: meter{w: w, limit: c.opts.MaxSize}, isLog: isLog}
	keep, err = c.write(out, c.in)
	c.hasIndex = out.hasIndex
	if c.opts.Verbose {
		c.read, c.written = c.in.position(), out.written
	}
	return keep, err
}

func (c *converting) reportSizes() {
	if !c.opts.Verbose || c.opts.Partial() {
		return
	}
	stored, plain := c.written, c.read
	if c.opts.Mode == options.Decompress {
		stored, plain = plain, stored
	}
	sizes := fmt.Sprintf("%d -> %d bytes (%s)", c.read, c.written, percent(stored, plain))
	if c.path != "" {
		sizes += ", " + c.path
	}
	c.task.say(c.in.name, sizes)
}

// toStream writes to a descriptor as it is. It never removes the source.
func (c *converting) toStream(out *os.File) error {
	info := stream.Describe(out)
	switch {
	case os.SameFile(info, c.in.info) && holdsData(info):
		return errSameFile
	case c.opts.Compresses() && !c.opts.Force && stream.IsTerminal(out):
		return errors.New("compressed data is not written to a terminal (use -f to force it, or --help)")
	}
	err := c.writeToDescriptor(out, info.Mode().IsRegular())
	if err == nil && c.opts.Synchronous && holdsData(info) {
		err = out.Sync()
	}
	if err == nil {
		c.reportSizes()
	}
	return err
}

func (c *converting) writeToDescriptor(out *os.File, regular bool) error {
	if c.opts.Compresses() && logfile.Appends(out) {
		return c.appendToLog(out)
	}
	w := io.Writer(c.task.command.stdout)
	if out != os.Stdout {
		w = stream.New(out)
	}
	_, err := c.writeTo(w, c.task.command.isLive() && regular)
	return err
}

// appendToLog compresses to a file that is open as after ">>".
func (c *converting) appendToLog(out *os.File) error {
	log := logfile.Open(out, c.warnOfDamagedLog)
	defer log.Close()
	if c.task.command.isLive() {
		_, err := c.writeTo(log, true)
		return err
	}
	gatherer := logfile.NewGatherer(log)
	if _, err := c.writeTo(gatherer, false); err != nil {
		return err
	}
	return gatherer.Finish()
}

func (c *converting) warnOfDamagedLog(err error) {
	advice := "only --recover can read the data that is appended now"
	if !errors.Is(err, codec.ErrCorrupt) && !errors.Is(err, codec.ErrHeader) {
		advice = "if it is incomplete, " + advice
	}
	c.task.warn(cmp.Or(c.path, "(standard output)"), err.Error()+"; "+advice)
}

// A meter counts output, and refuses any beyond --max-size.
type meter struct {
	w         io.Writer
	limit     options.Size
	written   int64
	hasFailed bool
}

func (m *meter) Write(p []byte) (int, error) {
	if m.limit.Given && int64(len(p)) > m.limit.Bytes-m.written {
		m.hasFailed = true
		return 0, fmt.Errorf("output too large: the limit is %d bytes", m.limit.Bytes)
	}
	n, err := m.w.Write(p)
	m.written += int64(n)
	m.hasFailed = m.hasFailed || err != nil
	return n, err
}
