package filter

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"syscall"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/formats"
	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/safefile"
	"github.com/hzip/hzip/filter/internal/spool"
	"github.com/hzip/hzip/filter/internal/stream"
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
	start    int64        // of the data, in a regular file
	threads  int
	// keptOpen says that whoever commits the output will close the file.
	keptOpen bool
}

// sharedSize is the size from which a file is worth all threads. Above level 7, one thread takes 4 MiB at once.
func (t *task) sharedSize() int64 {
	if t.opts.Level > codec.LevelRepeats {
		return 4 * largeFile
	}
	return largeFile
}

// sizeHint is the size of a regular file, and else a large one.
func (in *input) sizeHint() int64 {
	if in.info.Mode().IsRegular() && in.info.Size() > 0 {
		return in.info.Size()
	}
	return math.MaxInt32
}

// wasEmpty is asked after the input has been read.
func (in *input) wasEmpty() bool {
	if in.info.Mode().IsRegular() {
		return in.info.Size() == 0
	}
	return in.position() == 0
}

func (in *input) isStdin() bool { return in.file == os.Stdin }

// section returns the rest of the input for random access, if it is a file.
func (in *input) section() (*io.SectionReader, bool) {
	return io.NewSectionReader(in.file, in.start, max(in.info.Size()-in.start, 0)), in.reader == in.file
}

// withSection gives do the rest of the input for random access. A pipe is first saved, in a temporary file if it is long.
func (in *input) withSection(do func(*io.SectionReader) error) error {
	if stored, seekable := in.section(); seekable {
		return do(stored)
	}
	var saved spool.Buffer
	defer saved.Close()
	if _, err := io.Copy(&saved, in.reader); err != nil {
		return err
	}
	return do(saved.Contents())
}

// peek returns up to size bytes from the start of the input, and a reader of the whole input.
func (in *input) peek(size int64) (start []byte, whole io.Reader, err error) {
	if file, seekable := in.section(); seekable {
		start, err = io.ReadAll(io.LimitReader(file, size))
		return start, in.reader, err
	}
	start, err = io.ReadAll(io.LimitReader(in.reader, size))
	if int64(len(start)) < size { // a terminal would go on after its end
		return start, bytes.NewReader(start), err
	}
	return start, io.MultiReader(bytes.NewReader(start), in.reader), err
}

func (t *task) withStdin(do action) error {
	if t.command.route.readsCompressed && !t.opts.Force && stream.IsTerminal(os.Stdin) {
		return errors.New("compressed data is not read from a terminal (use -f to force it, or --help)")
	}
	in := &input{name: stdinName, file: os.Stdin, info: stream.Describe(os.Stdin)}
	return t.withInput(in, do)
}

// withFile opens the file that was checked, and no other put in its place.
func (t *task) withFile(path string, checked fs.FileInfo, do action) (err error) {
	in, flag := &input{name: path}, os.O_RDONLY
	if checked.Mode().IsRegular() && checked.Size() > 0 { // an empty one may be the kernel's, and block
		flag |= safefile.NoPolling
	}
	in.file, err = os.OpenFile(path, flag, 0)
	if errors.Is(err, syscall.EAGAIN) { // another process has a lease
		in.file, err = os.Open(path)
	}
	if err != nil {
		return err
	}
	defer func() {
		if !in.keptOpen {
			_ = in.file.Close() // it was only read
		}
	}()
	if in.info, err = in.file.Stat(); err != nil {
		return err
	}
	if checked.Mode().IsRegular() && !os.SameFile(checked, in.info) {
		return errors.New("was replaced while it was being opened")
	}
	return t.withInput(in, do)
}

func (t *task) withInput(in *input, do action) (err error) {
	if in.info.Mode().IsRegular() && (in.isStdin() || !t.deferred) { // else it has just been opened
		in.start, err = in.file.Seek(0, io.SeekCurrent)
	}
	if in.info.Mode().IsRegular() && err == nil {
		in.reader, in.position = in.file, func() int64 {
			if offset, err := in.file.Seek(0, io.SeekCurrent); err == nil {
				return offset - in.start
			}
			return in.info.Size() // --rm has closed it
		}
	} else {
		s := stream.New(in.file)
		in.reader, in.position = s, s.Count
	}
	in.threads = t.command.threads()
	if t.deferred && in.sizeHint() < t.sharedSize() {
		in.threads = 1
	} else {
		t.command.large.Lock()
		defer t.command.large.Unlock()
	}
	if t.command.showsProgress(in) {
		defer t.command.progress.Follow(printable(in.name), in.position)()
	}
	return t.withAdvice(in, do(t, in))
}

// withAdvice points to --recover, where that can help.
func (t *task) withAdvice(in *input, err error) error {
	if t.command.route.readsCompressed && !t.opts.Recover && !in.wasEmpty() {
		return formats.WithAdvice(err)
	}
	return err
}

// showsProgress keeps the bar off a terminal that others are using: the program
// that feeds us, such as tar, or whatever shows our output, such as a pager.
func (c *command) showsProgress(in *input) bool {
	if !c.drawsProgress || stream.IsTerminal(in.file) {
		return false
	}
	if c.routeOf(in).sink != toStdout {
		return true
	}
	if in.isStdin() && !in.info.Mode().IsRegular() && !c.opts.Verbose || stream.IsTerminal(os.Stdout) {
		return false
	}
	out, err := os.Stdout.Stat()
	return err == nil && (c.opts.Compresses() || out.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) == 0)
}

// newReader decodes r, which holds the bytes of in. A file with our suffix is not passed through: if
// it does not start as ours, it is cut or damaged. But an empty one, as logrotate leaves it, has no lines.
func (c *command) newReader(in *input, r io.Reader) *codec.Reader {
	opts := c.codecOptions(in)
	_, isOurs := c.plainName(in.name)
	takesPlain := c.routeOf(in).takesPlain
	isEmptyFile := in.info.Mode().IsRegular() && in.info.Size() == 0
	if takesPlain && !isOurs || isEmptyFile && (takesPlain || c.opts.Mode == options.Search) {
		opts = append(opts, codec.WithPassThrough())
	}
	return codec.NewReader(r, opts...)
}
