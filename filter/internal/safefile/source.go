package safefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/hzip/hzip/internal/ondisk"
)

// ErrLink is Remove's answer for a source that was named by a link.
var ErrLink = errors.New("it is a symbolic link")

var errChanged = errors.New("it changed while it was read")

// A Source is a regular file as it was before it was read.
type Source struct {
	file *os.File
	info fs.FileInfo
	systemInfo
}

// copyAttributes gives f the owner, permissions and times of the source. With all, f must get the
// extended attributes too. Whatever fails, f grants no more than the source does.
func (s *Source) copyAttributes(f *os.File, all bool) error {
	mode := s.copyOwner(f, s.info.Mode())
	if all {
		if err := cmp.Or(s.checkOwner(f), ondisk.CopyExtendedAttributes(f, s.file)); err != nil {
			return err
		}
	}
	return cmp.Or(s.copyPermissions(f, mode), s.copyTimes(f.Name()))
}

// copyPermissions follows copyOwner. If an access control list cannot be copied, only the owner gets access:
// the list may have denied it to anyone, and the mode's group bits are only its mask.
func (s *Source) copyPermissions(f *os.File, mode fs.FileMode) error {
	var listErr error
	if ondisk.HasAccessList(s.file) && !s.sharesGroupWith(f) {
		listErr = errors.New("its access control list is for another group")
	} else {
		listErr = ondisk.CopyAccessList(f, s.file)
	}
	if listErr != nil {
		mode &= ownerOnly
	}
	return cmp.Or(f.Chmod(mode), listErr)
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
	if err := s.checkUnchanged(); err != nil {
		return fmt.Errorf("not removed: %w", err)
	}
	if err := s.file.Close(); err != nil { // Windows removes no open file
		return err
	}
	return os.Remove(s.file.Name())
}

// checkOwner fails unless f belongs to the source's user and group.
func (s *Source) checkOwner(f *os.File) error {
	other, err := statSystem(f)
	if err == nil && !s.hasOwnerOf(&other) {
		return errors.New("the new file cannot be given its owner and group")
	}
	return err
}

// checkUnchanged fails unless all that the file holds has been read, and its name still leads to it.
func (s *Source) checkUnchanged() error {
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
	return nil
}
