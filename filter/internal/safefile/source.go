package safefile

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

var errChanged = errors.New("not removed: it changed while it was read")

// A Source is a regular file as it was before it was read.
type Source struct {
	file *os.File
	info fs.FileInfo
	systemInfo
}

// Watch notes the state of f, which has not been read yet.
func Watch(f *os.File) (*Source, error) {
	s := &Source{file: f}
	var err error
	if s.info, err = f.Stat(); err == nil {
		s.systemInfo, err = statSystem(f)
	}
	return s, err
}

// Remove closes and removes the file, if it was read to its end, is unchanged,
// and is still what its name leads to.
func (s *Source) Remove() error {
	now, err := Watch(s.file)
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
	if !os.SameFile(named, s.info) || read != s.info.Size() || now.info.Size() != read ||
		!now.info.ModTime().Equal(s.info.ModTime()) || !now.changed().Equal(s.changed()) {
		return errChanged
	}
	if err := s.file.Close(); err != nil { // Windows removes no open file
		return err
	}
	return os.Remove(s.file.Name())
}
