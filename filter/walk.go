package filter

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/safefile"
)

// eachInput runs do on every file that the operands name, and goes on after a
// failure. The outcome is the same as if they were taken one by one.
func (c *command) eachInput(do action) {
	w := &walk{command: c, opts: c.opts, scheduler: scheduler{command: c}, do: do}
	w.parallel = (len(c.opts.Operands) > 1 || c.opts.Recursive) && (c.route.sink == toReport || c.route.sink == toFiles)
	defer w.scheduler.wait()
	for _, operand := range c.opts.Operands {
		if c.hasAnswer() {
			return
		}
		if operand == "-" {
			w.scheduler.alone(job{do: do, path: stdinName, isStdin: true})
			continue
		}
		w.scheduler.claim(c.stem(filepath.Base(operand)))
		w.visit(c.withImpliedSuffix(operand), true)
	}
}

// A walk turns the operands into jobs, in order, and hands them to its scheduler.
type walk struct {
	command   *command
	opts      *options.Options
	scheduler scheduler
	do        action
	parallel  bool
	reserved  map[string][]namedOutput // in the output folder, by their paths in lower case
}

// stem is the same for any two names of which one's task may touch the other.
func (c *command) stem(name string) string {
	for more := true; more; {
		name, more = c.plainName(name)
	}
	return strings.ToLower(name)
}

// withImpliedSuffix lets "-d notes" mean notes.hzip, as gzip does.
func (c *command) withImpliedSuffix(path string) string {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) && c.route.readsCompressed {
		if _, err := os.Lstat(path + c.opts.Suffix); err == nil {
			return path + c.opts.Suffix
		}
	}
	return path
}

// visit handles one path. named says that it is an operand, and was not met in a directory.
func (w *walk) visit(path string, named bool) {
	if w.command.hasAnswer() {
		return
	}
	j := w.lookUp(path, named)
	if j.err == nil && j.info.IsDir() && w.opts.Recursive {
		if named || !w.command.isOutputFolder(j.info) {
			w.visitDirectory(path, named)
		}
		return
	}
	if j.err == nil {
		j.skip = w.command.reasonToSkip(path, j.info, named)
	}
	if j.err == nil && j.skip.reason == "" && w.command.outputFolder() != "" {
		j.err = w.reserveOutput(path)
	}
	if w.mustRunAlone(j) {
		w.scheduler.alone(j)
	} else {
		w.scheduler.beside(j)
	}
}

// lookUp finds out what is at path. It follows a named link with -f, or if no output is named after it.
func (w *walk) lookUp(path string, named bool) job {
	j := job{do: w.do, path: path, named: named}
	j.info, j.err = os.Lstat(path)
	isLink := j.err == nil && j.info.Mode()&fs.ModeSymlink != 0
	if isLink && named && (w.opts.Force || w.command.route.sink != toFiles) {
		w.scheduler.wait() // it may lead to any other operand
		j.info, j.err = os.Stat(path)
		j.followedLink = true
	}
	return j
}

// mustRunAlone reports a job that could disturb the others, or be disturbed by them.
func (w *walk) mustRunAlone(j job) bool {
	if !w.parallel || j.followedLink || j.err != nil {
		return true
	}
	if j.named && !j.info.Mode().IsRegular() {
		return true
	}
	// Removing one name of a file counts as a change to the others.
	return w.command.dropsSources() && safefile.HasOtherNames(j.info)
}

func (w *walk) visitDirectory(path string, named bool) {
	if named { // it may overlap with any other operand
		w.scheduler.wait()
		defer w.scheduler.wait()
	}
	// The whole list comes first, so that the new files are not met.
	entries, err := os.ReadDir(path)
	if err != nil {
		w.scheduler.alone(job{path: path, err: err})
	}
	if !os.IsPathSeparator(path[len(path)-1]) {
		path += string(os.PathSeparator)
	}
	for _, entry := range entries {
		// One that is not even opened cannot disturb another.
		if _, hasSuffix := w.command.plainName(entry.Name()); w.command.route.sink == toFiles && hasSuffix == w.command.route.readsCompressed {
			w.scheduler.claim(path + w.command.stem(entry.Name()))
		}
		w.visit(path+entry.Name(), false)
	}
}
