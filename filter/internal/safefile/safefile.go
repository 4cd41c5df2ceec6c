// Package safefile writes a file so that it appears whole or not at all, and
// removes a source only when that loses nothing.
package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// A File is written under a private name until Commit.
type File struct {
	temp *os.File
	path string
}

// Create starts the file that will be path.
func Create(path string) (*File, error) {
	unfinished.Lock()
	defer unfinished.Unlock()
	cleanUpOnSignals()
	temp, err := os.CreateTemp(directoryOf(path), ".hzip-*.tmp")
	if err != nil {
		return nil, renamed(err, path)
	}
	unfinished.name = temp.Name()
	return &File{temp, path}, nil
}

// directoryOf does not clean the path, as "link/.." is not ".".
func directoryOf(path string) string {
	if dir, _ := filepath.Split(path); dir != "" {
		return dir
	}
	return "."
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.temp.Write(p)
	return n, renamed(err, f.path)
}

// CopyAttributes gives the file the mode, owner and times of source, or with no
// source the mode of any new file. Call it after the last write.
func (f *File) CopyAttributes(source *Source) error {
	if source == nil {
		return renamed(f.temp.Chmod(0o666&^umask()), f.path)
	}
	mode := source.copyOwner(f.temp, source.info.Mode())
	if err := f.temp.Chmod(mode); err != nil {
		return renamed(err, f.path)
	}
	return renamed(os.Chtimes(f.temp.Name(), source.accessed(), source.info.ModTime()), f.path)
}

// Commit puts the file in place. Without replace it fails if the path is taken.
// With durable it returns only once the file and its name are on disk.
func (f *File) Commit(replace, durable bool) error {
	_, err := os.Lstat(f.path)
	if replaces := replace && err == nil; durable || replaces {
		// A crash must not leave an empty file where the old one was.
		if err := f.temp.Sync(); err != nil {
			return renamed(err, f.path)
		}
	}
	if err := f.temp.Close(); err != nil {
		return renamed(err, f.path)
	}
	if err := f.place(replace); err != nil || !durable {
		return renamed(err, f.path)
	}
	return syncDirectory(directoryOf(f.path))
}

func (f *File) place(replace bool) error {
	unfinished.Lock()
	defer unfinished.Unlock()
	if !replace {
		// Unlike a rename, a link never overwrites. Discard drops the old name.
		if err := os.Link(f.temp.Name(), f.path); err == nil || errors.Is(err, fs.ErrExist) {
			return err
		}
		if _, err := os.Lstat(f.path); err == nil { // a file system without links
			return fs.ErrExist
		}
	}
	if err := os.Rename(f.temp.Name(), f.path); err != nil {
		return err
	}
	unfinished.name = ""
	return nil
}

// Discard removes the private file. Call it in every case, after any Commit.
func (f *File) Discard() {
	_ = f.temp.Close() // what it held is placed already, or is not wanted
	unfinished.Lock()
	defer unfinished.Unlock()
	unfinished.remove()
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
