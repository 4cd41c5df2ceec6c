// Package safefile writes a file so that it appears whole or not at all, and
// removes a source only when that loses nothing.
package safefile

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Options say how a file is made.
type Options struct {
	// Source gives the file its permissions, owner and times. Without one the file gets the usual attributes of a new one.
	Source *Source
	// Replace allows a file in the way to be replaced.
	Replace bool
	// Supersede has the file take the place of its Source, by the rule in supersede.go. Both are hzip files.
	Supersede bool
	// Outputs, unless it is nil, are the files that are not replaced even so. This one is added.
	Outputs *Outputs
	// Through allows that to be done in place, where a rename cannot do it.
	Through bool
	// InPlace writes under the path itself from the start, as the shell's ">" does.
	InPlace bool
	// Log goes with InPlace. It opens the file with O_APPEND, to be written through Descriptor.
	Log bool
	// Durable has Commit wait until the file and its name are on disk.
	Durable bool
	// Sparse leaves holes for long runs of zeros.
	Sparse bool
}

// A File is written under a private name until Commit, unless it is in place.
type File struct {
	Options
	file *os.File
	path string
	// old says that a file was in the way.
	old     bool
	size    int64
	written int64 // up to the last byte that is not in a hole
	takeover
}

// Create starts the file that will be path.
func Create(path string, options Options) (f *File, err error) {
	f = &File{Options: options, path: path}
	if f.Replace {
		_, err = os.Stat(path)
		f.old = err == nil
	}
	perm := fs.FileMode(0o666) // which the umask or the directory's ACL narrows
	if f.Source != nil {
		perm = 0o600
	}
	if !f.InPlace {
		f.file, err = createPrivate(directoryOf(path), perm)
		f.InPlace = f.Through && f.old && renameCannotServe(err)
	}
	if f.InPlace {
		flag := os.O_EXCL
		if f.Replace {
			flag = os.O_TRUNC
		}
		if f.Log {
			flag |= os.O_APPEND
		}
		f.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|flag, perm)
	}
	return f, renamed(err, path)
}

// renameCannotServe reports the errors of a closed directory or a mount point.
func renameCannotServe(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) || errors.Is(err, syscall.EBUSY) || errors.Is(err, syscall.EXDEV)
}

// directoryOf does not clean the path, as "link/.." is not ".".
func directoryOf(path string) string {
	dir, _ := filepath.Split(path)
	return cmp.Or(dir, "."+string(filepath.Separator))
}

// Descriptor returns the open file of a Log. Commit or Discard closes it.
func (f *File) Descriptor() *os.File { return f.file }

// Size returns how much has been written.
func (f *File) Size() int64 { return f.size }

// Finish ends the writing. It reports a failure to copy the source's attributes
// apart, as that loses no data.
func (f *File) Finish() (attributesErr, err error) {
	if f.written < f.size {
		if err := f.file.Truncate(f.size); err != nil {
			return nil, renamed(err, f.path)
		}
	}
	switch {
	case f.Supersede:
		return nil, notReplaced(f.Source.copyAttributes(f.file, true))
	case f.Source != nil && (!f.InPlace || !f.old):
		return renamed(f.Source.copyAttributes(f.file, false), f.path), nil
	}
	return nil, nil
}

// NeedsSync reports that Commit will wait for the disk. A crash must not leave an
// empty file where an old one was.
func (f *File) NeedsSync() bool { return f.Durable || f.old && !f.InPlace }

// place closes the file, and gives it its name.
func (f *File) place() error {
	if err := f.file.Close(); err != nil || f.InPlace {
		return err
	}
	if f.Supersede {
		return f.supersede()
	}
	if f.Replace && f.Outputs != nil {
		var source fs.FileInfo
		if f.Source != nil {
			source = f.Source.info
		}
		return f.Outputs.replace(f.file.Name(), f.path, source)
	}
	err := publish(f.file.Name(), f.path, f.Replace)
	if f.Through && f.old && renameCannotServe(err) {
		return f.copyThrough()
	}
	return err
}

func (f *File) copyThrough() error {
	from, err := os.Open(f.file.Name())
	if err != nil {
		return err
	}
	defer from.Close() //nolint:errcheck // it was only read
	to, err := os.OpenFile(f.path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return cmp.Or(err, to.Sync(), to.Close())
}

// Discard removes the private file. Call it in every case, after any Commit.
func (f *File) Discard() {
	_ = f.file.Close()
	if f.successor != nil {
		_ = f.successor.file.Close() // it was only read
	}
	if !f.InPlace { // what it held is placed already, or is not wanted
		removePrivate(f.file.Name())
	}
}

// renamed reports a failure under the name that the user knows.
func renamed(err error, path string) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}
