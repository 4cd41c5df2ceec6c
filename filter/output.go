package filter

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/safefile"
)

// A conversion writes what the input becomes. It returns a reason to keep the
// source even under --rm, if it has one.
type conversion func(w io.Writer, in *input) (keep string, err error)

var errSameFile = errors.New("the output is the same file as the input")

func (c *command) toStdout(in *input) bool { return c.Stdout || in.isStdin() && c.Output == "" }

// convert runs a conversion to wherever the options send it.
func (c *command) convert(in *input, besideName string, run conversion) (err error) {
	out := &meter{limit: c.MaxSize}
	var read int64
	metered := func(w io.Writer, in *input) (string, error) {
		defer in.hideProgress()
		out.w = w
		keep, err := run(out, in)
		read = in.position() // before --rm closes the file
		return keep, err
	}
	path := c.Output
	switch {
	case c.toStdout(in):
		err = c.convertToStream(os.Stdout, in, metered)
	case path == "":
		path = besideName
		fallthrough
	default:
		err = c.convertToPath(path, in, metered)
	}
	if err == nil && c.Verbose && !c.Partial() {
		stored, plain := out.written, read
		if c.Mode == options.Decompress {
			stored, plain = plain, stored
		}
		if path != "" {
			path = ", " + path
		}
		say(in.name, fmt.Sprintf("%d -> %d bytes (%s)%s", read, out.written, percent(stored, plain), path))
	}
	return err
}

// convertToStream writes to a descriptor as it is. It never removes the source.
func (c *command) convertToStream(out *os.File, in *input, run conversion) error {
	info, err := out.Stat()
	switch {
	case err != nil:
		return err
	case os.SameFile(info, in.info) && holdsData(info):
		return errSameFile
	case c.Mode == options.Compress && !c.Force && isTerminal(out):
		return errors.New("compressed data is not written to a terminal (use -f to force it, or --help)")
	case info.Mode()&fs.ModeNamedPipe != 0:
		enlargePipe(out)
	}
	_, err = run(out, in)
	return err
}

// holdsData reports a regular file or a disk, where writing destroys something.
func holdsData(info fs.FileInfo) bool {
	return info.Mode().IsRegular() || info.Mode()&(fs.ModeDevice|fs.ModeCharDevice) == fs.ModeDevice
}

func (c *command) convertToPath(path string, in *input, run conversion) error {
	taken := &fs.PathError{Op: "write", Path: path, Err: errors.New("already exists (use -f to replace it)")}
	entry, err := os.Lstat(path)
	if err != nil {
		return c.convertToFile(path, in, run)
	}
	target, err := os.Stat(path)
	if err != nil {
		target = entry // a link that leads nowhere
	}
	isLink, special := entry.Mode()&fs.ModeSymlink != 0, target.Mode()&fs.ModeType&^fs.ModeSymlink != 0
	stdout, err := os.Stdout.Stat()
	switch {
	case os.SameFile(target, in.info) && holdsData(target):
		return errSameFile
	case target.IsDir():
		return &fs.PathError{Op: "write", Path: path, Err: errors.New("is a directory")}
	case isLink && c.Output != "" && err == nil && os.SameFile(target, stdout): // such as /dev/stdout
		return c.convertToStream(os.Stdout, in, run)
	case !c.Force && (c.Output == "" || !special || holdsData(target)):
		return taken
	case special && (c.Output != "" || !isLink):
		out, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(c.convertToStream(out, in, run), out.Close())
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil && c.Output != "" {
		path = resolved // like the shell's ">", -o writes where a link leads
	}
	return c.convertToFile(path, in, run)
}

func (c *command) convertToFile(path string, in *input, run conversion) (err error) {
	var source *safefile.Source
	if in.info.Mode().IsRegular() && !in.isStdin() {
		if source, err = safefile.Watch(in.file); err != nil {
			return err
		}
	}
	out, err := safefile.Create(path)
	if err != nil {
		return err
	}
	defer out.Discard()
	keep, err := run(out, in)
	if err != nil {
		return err
	}
	if err := out.CopyAttributes(source); err != nil {
		c.warn(in.name, "mode or times were not copied: "+err.Error())
	}
	remove := c.Remove && source != nil
	if err := out.Commit(c.Force, remove); err != nil || !remove {
		return err
	}
	if entry, err := os.Lstat(in.name); err == nil && !entry.Mode().IsRegular() {
		keep = "it is a symbolic link"
	}
	if keep != "" {
		c.warn(in.name, "not removed: "+keep)
		return nil
	}
	return source.Remove()
}

// A meter counts output, and refuses any beyond --max-size.
type meter struct {
	w       io.Writer
	limit   options.Size
	written int64
}

func (m *meter) Write(p []byte) (int, error) {
	if m.limit.Given && int64(len(p)) > m.limit.Bytes-m.written {
		return 0, fmt.Errorf("output too large: the limit is %d bytes", m.limit.Bytes)
	}
	n, err := m.w.Write(p)
	m.written += int64(n)
	return n, err
}
