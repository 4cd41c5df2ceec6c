package safefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// ErrLink is Remove's answer for a source that was named by a link.
var ErrLink = errors.New("it is a symbolic link")

// ErrOpenForWriting is why a source is not superseded: what is written next would be lost.
var ErrOpenForWriting = errors.New("not replaced: another program has it open for writing")

var errChanged = errors.New("it changed while it was read")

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
	if err := s.release(); err != nil {
		return fmt.Errorf("not removed: %w", err)
	}
	return os.Remove(s.file.Name())
}

// supersede renames a private file over the source, by the rule at Options.Supersede.
func (s *Source) supersede(private string) error {
	if HasWriter(s.file) { // first, so that one that closes the file now is seen to have changed it
		return ErrOpenForWriting
	}
	if err := s.release(); err != nil {
		return errors.New("not replaced: " + err.Error()) // not wrapped, or Commit would report the cause alone
	}
	return publish(private, s.file.Name(), true)
}

// checkOwner fails unless f belongs to the source's user and group.
func (s *Source) checkOwner(f *os.File) error {
	other, err := statSystem(f)
	if err == nil && !s.hasOwnerOf(&other) {
		return errors.New("not replaced: the new file cannot be given its owner and group")
	}
	return err
}

// release closes the file if all that it holds has been read, and its name still leads to it.
func (s *Source) release() error {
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
	return s.file.Close() // Windows removes no open file
}
