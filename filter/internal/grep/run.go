package grep

import (
	"cmp"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/formats"
	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/stream"
)

// searchFile runs grep on one file. name is empty for standard input.
func (s *search) searchFile(file *os.File, name string, withName bool) {
	shown := cmp.Or(name, "(standard input)")
	info, err := file.Stat()
	if err != nil {
		s.unreadable(shown, err)
		return
	}
	isFile := info.Mode().IsRegular()
	if out, err := os.Stdout.Stat(); err == nil && isFile && os.SameFile(info, out) && !s.quiet {
		s.unreadable(shown, errors.New("input file is also the output"))
		return
	}
	text := plainText(file, name, isFile)
	// Another compressor's file gets no run of grep, which would report that it has no match.
	var first [1]byte
	n, err := text.Read(first[:])
	if _, foreign := errors.AsType[*formats.Error](err); foreign {
		s.failed = true
		complain(shown, err)
		return
	}

	grep, input, err := s.start(name, withName)
	if err != nil {
		complain(s.program, err)
		s.ended = statusTrouble
		return
	}
	decoded := make(chan error, 1)
	go func() {
		// grep may stop at a match, but a file is checked to its end. A stream may have none.
		feed := &feed{pipe: stream.New(input), drains: isFile}
		_, _ = feed.Write(first[:n]) // the next write fails too
		_, err := text.WriteTo(feed)
		decoded <- err
		_ = input.Close() // grep may be gone
	}()
	s.note(grep.Wait())
	if !isFile && len(decoded) == 0 || s.ended != 0 {
		return
	}
	if err := <-decoded; err != nil && !errors.Is(err, errGrepIsDone) {
		s.damaged = true
		complain(shown, formats.WithAdvice(err))
	}
}

// plainText passes other data through, unless its name has our suffix: that is damage.
func plainText(file *os.File, name string, isFile bool) *codec.Reader {
	var opts []codec.Option
	if !strings.HasSuffix(strings.ToLower(name), options.DefaultSuffix) {
		opts = append(opts, codec.WithPassThrough())
	}
	if !isFile {
		opts = append(opts, codec.WithConcurrency(1)) // so that a fault is told before more is awaited
	}
	return codec.NewReader(formats.Guard(stream.New(file)), opts...)
}

func (s *search) start(name string, withName bool) (grep *exec.Cmd, input *os.File, err error) {
	grep = exec.Command(s.program)
	if withName {
		grep.Args = append(grep.Args, "-H") // first, so that the caller's -h wins
	}
	grep.Args = append(grep.Args, s.words...)
	if name != "" {
		grep.Args = append(grep.Args, "--label="+name)
	}
	for _, patterns := range s.patterns {
		if _, err := patterns.Seek(0, io.SeekStart); err != nil {
			return nil, nil, err
		}
	}
	output, input, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	defer output.Close() //nolint:errcheck // grep has its own
	grep.Stdin, grep.Stdout, grep.Stderr, grep.ExtraFiles = output, os.Stdout, os.Stderr, s.patterns
	return grep, input, grep.Start()
}

// note takes the result of a run of grep. Its trouble, such as a bad pattern or a closed
// output, would be the same for every file.
func (s *search) note(err error) {
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case err == nil:
		s.found = true
	case !exited:
		complain(s.program, err)
		s.ended = statusTrouble
	case exit.ExitCode() < 0:
		s.ended = 128 + int(exit.Sys().(syscall.WaitStatus).Signal()) // as a shell has it
	case exit.ExitCode() != statusNotFound:
		s.ended = exit.ExitCode()
	}
}

var errGrepIsDone = errors.New("grep reads no more")

// A feed writes to grep. Once that has stopped reading, it drops the rest or fails.
type feed struct {
	pipe   io.Writer
	drains bool
	done   bool
}

func (f *feed) Write(p []byte) (int, error) {
	if !f.done {
		_, err := f.pipe.Write(p)
		f.done = err != nil
	}
	if f.done && !f.drains {
		return 0, errGrepIsDone
	}
	return len(p), nil
}
