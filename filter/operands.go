package filter

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hzip/hzip/filter/internal/formats"
	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/safefile"
)

// eachInput runs do on every file that the operands name, and goes on after a
// failure. The outcome is the same as if they were taken one by one.
func (c *command) eachInput(do action) {
	w := &walk{scheduler: scheduler{command: c}, do: do}
	w.parallel = (len(c.Operands) > 1 || c.Recursive) && (c.sink == toReport || c.sink == toFiles)
	defer w.wait()
	for _, operand := range c.Operands {
		if c.hasAnswer() {
			return
		}
		if operand == "-" {
			w.alone(func(t *task) { t.fail(stdinName, t.withStdin(do)) })
			continue
		}
		w.claim(c.stem(filepath.Base(operand)))
		w.visit(c.withImpliedSuffix(operand), true)
	}
}

type walk struct {
	scheduler
	do       action
	parallel bool
	reserved map[string][]namedOutput // in the output folder, by their paths in lower case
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
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) && c.readsCompressed {
		if _, err := os.Lstat(path + c.Suffix); err == nil {
			return path + c.Suffix
		}
	}
	return path
}

// visit handles one path. Skipping one that the user named is a failure, since
// what was asked for was not done; skipping one met in a directory is not.
func (w *walk) visit(path string, named bool) {
	if w.hasAnswer() {
		return
	}
	info, err := os.Lstat(path)
	followed := err == nil && info.Mode()&fs.ModeSymlink != 0 && named && (w.Force || w.sink != toFiles)
	if followed {
		w.wait() // it may lead to any other operand
		info, err = os.Stat(path)
	}
	if err == nil && info.IsDir() && w.Recursive {
		if named || !w.isOutputFolder(info) {
			w.visitDirectory(path, named)
		}
		return
	}
	var skip skip
	if err == nil {
		skip = w.reasonToSkip(path, info, named)
	}
	if err == nil && skip.reason == "" && w.outputFolder() != "" {
		err = w.reserveOutput(path)
	}
	work := func(t *task) {
		switch {
		case t.hasAnswer():
		case err != nil:
			t.fail(path, err)
		case skip.reason == "":
			t.failUnlessPassedOver(path, named, t.withFile(path, info, w.do))
		case named && !skip.asked:
			t.fail(path, errors.New("skipped: "+skip.reason))
		case t.Mode == options.Search:
			t.warn(path, "not searched: "+skip.reason)
		case t.Verbose || !skip.routine && !t.readsCompressed:
			t.warn(path, "skipped: "+skip.reason)
		}
	}
	// Removing one name of a file counts as a change to the others.
	if !w.parallel || followed || err != nil || named && !info.Mode().IsRegular() || w.Remove && safefile.HasOtherNames(info) {
		w.alone(work)
	} else {
		w.beside(info.Size(), work)
	}
}

// failUnlessPassedOver treats another compressor's file, in a search, as one that is skipped.
func (t *task) failUnlessPassedOver(path string, named bool, err error) {
	if _, foreign := errors.AsType[*formats.Error](err); foreign && !named {
		t.warn(path, err.Error())
		return
	}
	t.fail(path, err)
}

func (w *walk) visitDirectory(path string, named bool) {
	if named { // it may overlap with any other operand
		w.wait()
		defer w.wait()
	}
	// The whole list comes first, so that the new files are not met.
	entries, err := os.ReadDir(path)
	if err != nil {
		w.alone(func(t *task) { t.fail(path, err) })
	}
	if !os.IsPathSeparator(path[len(path)-1]) {
		path += string(os.PathSeparator)
	}
	for _, entry := range entries {
		// One that is not even opened cannot disturb another.
		if _, hasSuffix := w.plainName(entry.Name()); w.sink == toFiles && hasSuffix == w.readsCompressed {
			w.claim(path + w.stem(entry.Name()))
		}
		w.visit(path+entry.Name(), false)
	}
}

// totalSize estimates how much the run reads, while it is under way. It returns 0
// if that is unknown.
func (c *command) totalSize(finished int64) (total int64) {
	if c.Remove && c.sink == toFiles {
		total = finished
	}
	for _, operand := range c.Operands {
		info, err := os.Stat(c.withImpliedSuffix(operand))
		if operand == "-" {
			info, err = os.Stdin.Stat()
		}
		switch {
		case err != nil:
		case info.Mode().IsRegular():
			total += info.Size()
		case !info.IsDir():
			return 0
		case c.Recursive:
			_ = filepath.Walk(operand, func(path string, info fs.FileInfo, err error) error { // errors are the run's to tell
				if err == nil {
					if c.reasonToSkip(path, info, false).reason == "" {
						total += info.Size()
					}
				}
				return nil
			})
		}
	}
	return total
}

// A skip is why a path is not taken. The zero value takes it.
type skip struct {
	reason  string
	routine bool // it is to be expected in any tree
	asked   bool // a flag has asked for it, so it is no failure
}

func (c *command) reasonToSkip(path string, info fs.FileInfo, named bool) skip {
	_, hasSuffix := c.plainName(path)
	byName := !named || c.sink == toFiles
	switch {
	case info.IsDir():
		return skip{reason: "is a directory (use -r)"}
	case info.Mode()&fs.ModeSymlink != 0:
		return skip{reason: "is a symbolic link"}
	case byName && !info.Mode().IsRegular():
		return skip{reason: "is a device, pipe or socket, not a regular file"}
	case !named && safefile.IsPrivate(info.Name()):
		return skip{reason: "is an unfinished output of another run"}
	case c.ExcludeCompressed && c.Mode == options.Compress && (hasSuffix || formats.NamesCompressed(path)):
		// A file that was named for -c or -o is missing from an output that looks complete.
		return skip{reason: "is compressed already", routine: true, asked: c.sink == toFiles}
	case byName && c.Mode == options.Compress && hasSuffix && (!c.Force || !named):
		return skip{reason: "already has the " + c.Suffix + " suffix", routine: true}
	case byName && c.Mode == options.Search && !hasSuffix && !c.takesPlain:
		return skip{reason: "does not have the " + c.Suffix + " suffix (use -f to search plain files too)"}
	case byName && c.readsCompressed && !hasSuffix && !c.takesPlain:
		return skip{reason: "does not have the " + c.Suffix + " suffix", routine: true}
	}
	return skip{}
}

// plainName removes the suffix, given or default, in any letter case.
func (c *command) plainName(path string) (string, bool) {
	for _, suffix := range []string{c.Suffix, options.DefaultSuffix} {
		n := len(path) - len(suffix)
		if n > 0 && strings.EqualFold(path[n:], suffix) && !os.IsPathSeparator(path[n-1]) {
			return path[:n], true
		}
	}
	return path, false
}
