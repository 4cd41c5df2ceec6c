// Package grep is hzipgrep, which runs the system's grep on the plain text of each file.
package grep

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"

	"github.com/hzip/hzip/filter/internal/wildcard"
)

// The exit statuses of grep.
const (
	statusFound    = 0
	statusNotFound = 1
	statusTrouble  = 2
)

const usage = `Usage: hzipgrep [OPTION]... PATTERNS [FILE]...
Run grep on the uncompressed text of each FILE. A FILE may be plain, or
compressed with hzip, gzip, bzip2, xz, zstd or lz4. The last five need their
own programs. The variable GREP names another grep.
The options and the exit status are grep's. A damaged file or a missing program
always gives status 2.
`

// A search is one run.
type search struct {
	program *program
	words   []string // for each run of grep
	// patterns are copies of the files of -f that can be read only once.
	patterns []*os.File
	selection
	quiet, noMessages bool
	// These tell whether grep's lines start with a name, and how they end.
	alwaysNames, neverNames, listsFiles, nullData bool

	found, failed, damaged bool
	// ended is grep's status if no further file can fare better, and else 0.
	ended int
}

// Main takes the arguments after the program's name, and returns the exit status.
func Main(args []string) int {
	s := &search{program: findProgram()}
	defer s.dropPatterns()
	options, operands, err := parse(args)
	if err == nil {
		operands, err = s.configure(options, operands)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "hzipgrep: %v\n", err)
		return statusTrouble
	}
	if operands == nil { // it was asked about itself
		return s.ended
	}
	for _, operand := range operands {
		s.visit(operand, true, nil)
	}
	switch {
	case s.ended != 0:
		return s.ended
	case s.damaged || s.failed && (!s.quiet || !s.found):
		return statusTrouble
	case s.found:
		return statusFound
	}
	return statusNotFound
}

// configure keeps the options that are about files, as grep will see none, and returns the
// files to search.
func (s *search) configure(options []option, operands []string) (files []string, err error) {
	hasPattern := false
	for _, o := range options {
		if kept, err := s.take(o); err != nil {
			return nil, err
		} else if kept {
			continue
		}
		switch o.name {
		case "--help", "--version":
			return nil, s.describe(o.name)
		case "--quiet", "--silent":
			s.quiet = true
		case "--no-messages":
			s.noMessages = true
		case "--with-filename":
			s.alwaysNames = true
		case "--no-filename":
			s.neverNames = true
		case "--files-with-matches", "--files-without-match":
			s.listsFiles = true
		case "-z":
			s.nullData = true
		case "--regexp":
			hasPattern = true
		case "--file":
			hasPattern = true
			if o.argument, err = s.keepPatterns(o.argument); err != nil {
				return nil, err
			}
		}
		s.words = append(s.words, o.words()...)
	}
	if !hasPattern && len(operands) == 0 {
		return nil, errors.New("no pattern was given (see hzipgrep --help)")
	}
	if !hasPattern {
		s.words, operands = append(s.words, "-e", operands[0]), operands[1:]
	}
	operands = wildcard.ExpandOnWindows(operands)
	s.namesFiles = len(operands) > 1
	switch {
	case len(operands) > 0:
		return operands, nil
	case s.recursive:
		return []string{workingDirectory}, nil
	}
	return []string{"-"}, nil
}

// describe prints our usage, or our name, and then grep's.
func (s *search) describe(option string) error {
	if option == "--help" {
		fmt.Print(usage, "\n")
	} else {
		fmt.Println("hzipgrep, a name of hzipfilter, with")
	}
	grep := s.program.command(option)
	grep.Stdout, grep.Stderr = os.Stdout, os.Stderr
	return grep.Run()
}

// keepPatterns returns a path from which each run of grep can read the patterns at path.
func (s *search) keepPatterns(path string) (string, error) {
	source := os.Stdin
	if path != "-" {
		info, err := os.Stat(path)
		if err != nil || info.Mode().IsRegular() && !strings.HasPrefix(path, "/dev/") {
			return path, err
		}
		if source, err = os.Open(path); err != nil {
			return "", err
		}
		defer source.Close() //nolint:errcheck // it was only read
	}
	kept, err := os.CreateTemp("", "hzipgrep-*")
	if err != nil {
		return "", err
	}
	_, err = io.Copy(kept, source)
	s.patterns = append(s.patterns, kept)
	if !passesDescriptors {
		return kept.Name(), err
	}
	const firstExtraFile = 3
	return fmt.Sprint("/dev/fd/", firstExtraFile+len(s.patterns)-1), cmp.Or(err, os.Remove(kept.Name()))
}

// passesDescriptors says that grep can be given an open file, which then needs no name.
const passesDescriptors = runtime.GOOS != "windows"

// dropPatterns removes the copies that keepPatterns has made.
func (s *search) dropPatterns() {
	for _, kept := range s.patterns {
		_ = kept.Close() // it has served
		if !passesDescriptors {
			_ = os.Remove(kept.Name()) // at worst it stays among the temporary files
		}
	}
}

// isOver reports that no more files are to be searched.
func (s *search) isOver() bool { return s.ended != 0 || s.quiet && s.found }

// unreadable reports a file that could not be opened or listed.
func (s *search) unreadable(name string, err error) {
	s.failed = true
	if !s.noMessages {
		complain(name, err)
	}
}

func complain(name string, err error) {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	fmt.Fprintf(os.Stderr, "hzipgrep: %s: %v\n", name, err)
}
