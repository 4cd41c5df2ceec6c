package filter

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/safefile"
)

var errSameFile = errors.New("the output is the same file as the input")

// A destination is a path, and the way in which it is written.
type destination struct {
	path string
	way  way
	file safefile.Options
}

type way int

const (
	asFile   way = iota // through package safefile
	asStream            // opened and written, as a device is
	asStdout
)

// destinationFor looks at what is in the way at path, before any work is done.
func (c *command) destinationFor(path string, in *input) (destination, error) {
	named := c.plan.sink == toNamed // like the shell's ">", -o writes where a name leads
	isLog := named && c.isLive()
	d := destination{path: path, file: safefile.Options{
		Replace: c.opts.Force, Through: named, InPlace: isLog, Log: isLog,
		Sparse: c.opts.Mode == options.Decompress && !c.opts.NoSparse,
	}}
	if c.plan.sink == toFiles {
		d.file.Outputs = &c.outputs
	}
	refuse := func(err error) (destination, error) { return d, &fs.PathError{Op: "write", Path: path, Err: err} }
	entry, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return d, nil
	} else if err != nil { // such as a name too long for the suffix
		return refuse(errors.Unwrap(err))
	}
	target, err := os.Stat(path)
	dangles := err != nil
	if dangles {
		target = entry
	}
	isLink, special := entry.Mode()&fs.ModeSymlink != 0, target.Mode()&fs.ModeType&^fs.ModeSymlink != 0
	stdout, err := os.Stdout.Stat()
	switch {
	case os.SameFile(target, in.info) && holdsData(target):
		return d, errSameFile
	case c.outputs.Protect(entry, in.info):
		return refuse(safefile.ErrOwnOutput)
	case c.opts.Force && c.plan.sink == toFiles && c.isInput(path, entry):
		return refuse(errors.New("is an input too, and is not replaced"))
	case target.IsDir():
		return refuse(errors.New("is a directory"))
	case named && isLink && err == nil && os.SameFile(target, stdout): // such as /dev/stdout
		d.way = asStdout
	case !c.opts.Force && (!named || !special || holdsData(target)):
		return refuse(errors.New("already exists (use -f to replace it)"))
	case special && (named || !isLink) || named && isDescriptor(path):
		d.way = asStream
		d.file.Log = isLog && !special
	case named && dangles:
		d.file.InPlace = true
	case named && isLink:
		resolved, _ := filepath.EvalSymlinks(path) // "" if it has just gone
		d.path = cmp.Or(resolved, path)
	}
	return d, nil
}

// holdsData reports a regular file or a disk, where writing destroys something.
func holdsData(info fs.FileInfo) bool {
	return info.Mode().IsRegular() || info.Mode()&(fs.ModeDevice|fs.ModeCharDevice) == fs.ModeDevice
}

// isDescriptor reports that path leads through a name such as /dev/fd/3. That
// stands for an open file, which a rename would leave behind.
func isDescriptor(path string) bool {
	const maxLinks = 40
	for range maxLinks {
		dir, _ := filepath.Split(path)
		real, _ := filepath.EvalSymlinks(cmp.Or(dir, ".")) // "" matches nothing
		real, _ = filepath.Abs(real)
		for _, pattern := range []string{"/dev/fd", "/proc/*/fd", "/proc/*/task/*/fd"} {
			if found, _ := filepath.Match(pattern, real); found {
				return true
			}
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = dir + target
		}
	}
	return false
}
