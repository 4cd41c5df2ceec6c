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

// An obstacle is what is at an output's path already.
type obstacle struct {
	path   string
	entry  fs.FileInfo
	target fs.FileInfo // where entry leads, or entry itself if that is a dangling link
}

func (o *obstacle) isLink() bool    { return o.entry.Mode()&fs.ModeSymlink != 0 }
func (o *obstacle) dangles() bool   { return o.target.Mode()&fs.ModeSymlink != 0 }
func (o *obstacle) isSpecial() bool { return o.target.Mode()&fs.ModeType&^fs.ModeSymlink != 0 }

// leadsToStdout reports a name such as /dev/stdout.
func (o *obstacle) leadsToStdout() bool {
	if !o.isLink() {
		return false
	}
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(o.target, stdout)
}

// obstacleAt returns nil if the path is free.
func obstacleAt(path string) (*obstacle, error) {
	entry, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil { // such as a name too long for the suffix
		return nil, errors.Unwrap(err)
	}
	target, err := os.Stat(path)
	if err != nil {
		target = entry
	}
	return &obstacle{path: path, entry: entry, target: target}, nil
}

// destinationFor looks at what is in the way at path, before any work is done.
func (c *command) destinationFor(path string, in *input) (destination, error) {
	named := c.route.sink == toNamed
	isLog := named && c.isLive()
	d := destination{path: path, file: safefile.Options{
		Replace: c.opts.Force, Through: named, InPlace: isLog, Log: isLog,
		Sparse: c.opts.Mode == options.Decompress && !c.opts.NoSparse,
	}}
	if c.route.sink == toFiles {
		d.file.Outputs = &c.outputs
	}
	o, err := obstacleAt(path)
	if o != nil {
		err = c.reasonToRefuse(o, in)
	}
	switch {
	case errors.Is(err, errSameFile):
		return d, err
	case err != nil:
		return d, &fs.PathError{Op: "write", Path: path, Err: err}
	case o != nil && named:
		d.follow(o)
	case o != nil && o.isSpecial() && !o.isLink():
		d.way = asStream
	}
	return d, nil
}

// reasonToRefuse returns nil if the obstacle may be replaced or written to.
func (c *command) reasonToRefuse(o *obstacle, in *input) error {
	losesNothing := c.route.sink == toNamed && (o.leadsToStdout() || o.isSpecial() && !holdsData(o.target))
	switch {
	case os.SameFile(o.target, in.info) && holdsData(o.target):
		return errSameFile
	case c.outputs.Protect(o.entry, in.info):
		return safefile.ErrOwnOutput
	case c.opts.Force && c.route.sink == toFiles && c.isInput(o.path, o.entry):
		return errors.New("is an input too, and is not replaced")
	case o.target.IsDir():
		return errors.New("is a directory")
	case !c.opts.Force && !losesNothing:
		return errors.New("already exists (use -f to replace it)")
	}
	return nil
}

// follow chooses the way for -o, which writes where a name leads, as the shell's ">" does.
func (d *destination) follow(o *obstacle) {
	switch {
	case o.leadsToStdout():
		d.way = asStdout
	case o.isSpecial() || isDescriptor(o.path):
		d.way = asStream
		d.file.Log = d.file.Log && !o.isSpecial()
	case o.dangles():
		d.file.InPlace = true
	case o.isLink():
		resolved, _ := filepath.EvalSymlinks(o.path) // "" if it has just gone
		d.path = cmp.Or(resolved, o.path)
	}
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
