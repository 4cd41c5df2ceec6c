package safefile

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

// ErrLink is Remove's answer for a source that was named by a link.
var ErrLink = errors.New("it is a symbolic link")

var errChanged = errors.New("not removed: it changed while it was read")

// A Source is a regular file as it was before it was read.
type Source struct {
	file *os.File
	info fs.FileInfo
	systemInfo
}

// copyAttributes gives f the mode, owner and times of the source.
func (s *Source) copyAttributes(f *os.File) error {
	if err := f.Chmod(s.copyOwner(f, s.info.Mode())); err != nil {
		return err
	}
	return s.copyTimes(f.Name())
}

// Watch notes the state of f, which info describes and which has not been read yet.
func Watch(f *os.File, info fs.FileInfo) (s *Source, err error) {
	s = &Source{file: f, info: info}
	s.systemInfo, err = statSystem(f)
	return s, err
}

// Remove closes and removes the file, if it was read to its end, is unchanged,
// and is still what its name leads to.
func (s *Source) Remove() error {
	info, err := s.file.Stat()
	if err != nil {
		return err
	}
	now, err := Watch(s.file, info)
	if err != nil {
		return err
	}
	read, err := s.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	named, err := os.Lstat(s.file.Name())
	if err != nil {
		return err
	}
	if !named.Mode().IsRegular() {
		return ErrLink
	}
	if !os.SameFile(named, s.info) || read != s.info.Size() || now.info.Size() != read ||
		!now.info.ModTime().Equal(s.info.ModTime()) || !now.changed().Equal(s.changed()) {
		return errChanged
	}
	if err := s.file.Close(); err != nil { // Windows removes no open file
		return err
	}
	return os.Remove(s.file.Name())
}
