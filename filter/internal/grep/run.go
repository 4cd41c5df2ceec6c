package grep

import (
	"cmp"
	"errors"
	"io"
	"os"
	"os/exec"
	"syscall"

	"github.com/hzip/hzip/filter/internal/formats"
	"github.com/hzip/hzip/filter/internal/stream"
)

// searchFile runs grep on one file. name is empty for standard input.
func (s *search) searchFile(file *os.File, name string, withName bool) {
	shown := cmp.Or(name, stdinName)
	info := stream.Describe(file)
	isFile := info.Mode().IsRegular()
	if out, err := os.Stdout.Stat(); err == nil && isFile && os.SameFile(info, out) && !s.quiet {
		s.unreadable(shown, errors.New("input file is also the output"))
		return
	}
	text, err := plainText(file, name, isFile)
	if err != nil { // a run of grep would report that the file has no match
		s.damaged = true
		complain(shown, err)
		return
	}
	input, wait, err := s.start(name, withName)
	if err != nil {
		complain(s.program.name(), err)
		s.ended = statusTrouble
		return
	}
	decoded := make(chan error, 1)
	go func() {
		// grep may stop at a match, but a file is checked to its end. A stream may have none.
		feed := &feed{pipe: stream.New(input), drains: isFile}
		_, err := text.WriteTo(feed)
		decoded <- err
		_ = input.Close() // grep may be gone
	}()
	s.note(wait())
	if !isFile && len(decoded) == 0 || s.ended != 0 {
		return
	}
	if err := <-decoded; err != nil && !errors.Is(err, errGrepIsDone) {
		s.damaged = true
		complain(shown, formats.WithAdvice(err))
	}
}

// start runs grep on what is written to input. wait returns grep's result.
func (s *search) start(name string, withName bool) (input *os.File, wait func() error, err error) {
	grep := s.program.command()
	if withName {
		grep.Args = append(grep.Args, "-H") // first, so that the caller's -h wins
	}
	grep.Args = append(grep.Args, s.words...)
	needsRelabel := false
	if name != "" && s.program.takesLabel() {
		grep.Args = append(grep.Args, "--label="+name)
	} else if name != "" {
		needsRelabel = s.listsFiles || (withName || s.alwaysNames) && !s.neverNames
	}
	for _, patterns := range s.patterns {
		if _, err := patterns.Seek(0, io.SeekStart); err != nil {
			return nil, nil, err
		}
	}
	if passesDescriptors {
		grep.ExtraFiles = s.patterns
	}
	text, input, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	defer text.Close() //nolint:errcheck // grep has its own
	grep.Stdin = text
	grep.Stderr = os.Stderr
	if !needsRelabel {
		grep.Stdout = os.Stdout
		return input, grep.Wait, grep.Start()
	}
	output, err := grep.StdoutPipe()
	if err != nil {
		return nil, nil, err
	}
	return input, func() error {
		err := relabel(os.Stdout, output, name, s.lineEnd())
		_ = output.Close() // so that grep ends too, if our output is broken
		return cmp.Or(err, grep.Wait())
	}, grep.Start()
}

func (s *search) lineEnd() byte {
	if s.nullData && !s.listsFiles {
		return 0
	}
	return '\n'
}

// note takes the result of a run of grep. Its trouble, such as a bad pattern or a closed
// output, would be the same for every file.
func (s *search) note(err error) {
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case err == nil:
		s.found = true
	case !exited:
		complain(s.program.name(), err)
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
