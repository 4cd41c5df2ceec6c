package filter

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync/atomic"

	"golang.org/x/term"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/progress"
)

const stdinName = "(standard input)"

// An input is an open operand.
type input struct {
	name string
	file *os.File
	info fs.FileInfo
	// reader is a regular file itself, which the codec can read in parallel.
	reader   io.Reader
	position func() int64 // how much has been read
	// hideProgress clears the terminal for other output.
	hideProgress func()
}

type countingReader struct {
	io.Reader
	count atomic.Int64
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.count.Add(int64(n))
	return n, err
}

func (in *input) isStdin() bool { return in.file == os.Stdin }

// section returns the rest of the input for random access, if it is a file.
func (in *input) section() (*io.SectionReader, bool) {
	if !in.info.Mode().IsRegular() {
		return nil, false
	}
	start, err := in.file.Seek(0, io.SeekCurrent)
	return io.NewSectionReader(in.file, start, max(in.info.Size()-start, 0)), err == nil
}

func (c *command) withStdin(do func(*input) error) error {
	if c.readsCompressed() && !c.Force && isTerminal(os.Stdin) {
		return errors.New("compressed data is not read from a terminal (use -f to force it, or --help)")
	}
	return c.withInput(&input{name: stdinName, file: os.Stdin}, do)
}

// withFile opens the file that was checked, and no other put in its place.
func (c *command) withFile(path string, checked fs.FileInfo, do func(*input) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	return c.withInput(&input{name: path, file: file}, func(in *input) error {
		if checked.Mode().IsRegular() && !os.SameFile(checked, in.info) {
			return errors.New("was replaced while it was being opened")
		}
		return do(in)
	})
}

func (c *command) withInput(in *input, do func(*input) error) (err error) {
	if in.info, err = in.file.Stat(); err != nil {
		return err
	}
	if in.info.Mode()&fs.ModeNamedPipe != 0 {
		enlargePipe(in.file)
	}
	var size int64
	if rest, ok := in.section(); ok {
		_, start, _ := rest.Outer()
		size, in.reader = rest.Size(), in.file
		in.position = func() int64 {
			offset, _ := in.file.Seek(0, io.SeekCurrent) // section has shown that it works
			return offset - start
		}
	} else {
		counter := &countingReader{Reader: in.file}
		in.reader, in.position = counter, counter.count.Load
	}
	in.hideProgress = func() {}
	if c.showsProgress(in) {
		in.hideProgress = progress.Show(os.Stderr, printable(in.name), size, in.position)
	}
	defer in.hideProgress()
	return do(in)
}

// showsProgress keeps the bar off a terminal that others are using: the program
// that feeds us, such as tar, or whatever shows our output, such as a pager.
func (c *command) showsProgress(in *input) bool {
	if c.Quiet || !isTerminal(os.Stderr) || isTerminal(in.file) {
		return false
	}
	toStdout := c.Lines || c.Offsets || (c.Mode == options.Compress || c.Mode == options.Decompress) && c.toStdout(in)
	if !toStdout {
		return true
	}
	if in.isStdin() && !in.info.Mode().IsRegular() && !c.Verbose || isTerminal(os.Stdout) {
		return false
	}
	out, err := os.Stdout.Stat()
	return err == nil && (c.Mode == options.Compress || out.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) == 0)
}

// newReader decodes r, which holds the bytes of in.
func (c *command) newReader(in *input, r io.Reader) *codec.Reader {
	opts := c.codecOptions()
	if c.passesThrough() || c.Force && c.Mode == options.Decompress && c.toStdout(in) {
		opts = append(opts, codec.WithPassThrough())
	}
	return codec.NewReader(r, opts...)
}

func isTerminal(f *os.File) bool {
	terminal := false
	withDescriptor(f, func(fd uintptr) { terminal = term.IsTerminal(int(fd)) })
	return terminal
}

// withDescriptor avoids File.Fd, which would change a shared descriptor's mode.
func withDescriptor(f *os.File, use func(fd uintptr)) {
	if raw, err := f.SyscallConn(); err == nil {
		_ = raw.Control(use) // fails only for a closed file, which is no terminal or pipe
	}
}
