package backend

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/spf13/afero"
)

// A bareFs makes the calls of the caller's afero.Fs. It lies beneath all wrappers.
type bareFs struct{ base *Base }

// Open may return a handle beside an error, if the base does.
func (b bareFs) Open(path string, how Opening) (*Handle, error) {
	var file afero.File
	var err error
	switch {
	case how.ByCreate:
		file, err = b.base.given.Create(path)
	case how.Flag == os.O_RDONLY:
		file, err = b.base.given.Open(path)
	default:
		file, err = b.base.given.OpenFile(path, how.Flag, how.Perm)
	}
	if err != nil && !pointsToFile(file) {
		return nil, err
	}
	return b.base.newHandle(file, how), err
}

// maxName is the longest name that most systems take.
const maxName = 255

// An lstater has sftpfs's Lstat. Its LstatIfPossible asks twice for a missing file, or is missing.
type lstater interface {
	Lstat(path string) (fs.FileInfo, error)
}

func (b bareFs) Stat(path string, keepLink bool) (*Info, error) {
	var raw fs.FileInfo
	var err error
	sawLinks := false
	if direct, ok := b.base.given.(lstater); ok && keepLink && b.base.anyLayer(HasLinks) {
		raw, err = direct.Lstat(path)
		sawLinks = true
	} else if optional, ok := b.base.given.(afero.Lstater); ok && keepLink {
		raw, sawLinks, err = optional.LstatIfPossible(path)
	} else {
		raw, err = b.base.given.Stat(path)
	}
	info, err := b.base.Describe(raw, err)
	if err == nil {
		info.SawLinks = sawLinks
	} else if Unsupported(err) && len(filepath.Base(path)) > maxName { // not every base has a code for that
		err = syscall.ENAMETOOLONG
	}
	return info, err
}

func (b bareFs) Remove(path string, _ bool) error     { return b.base.given.Remove(path) }
func (b bareFs) RemoveAll(path string) error          { return b.base.given.RemoveAll(path) }
func (b bareFs) Rename(from, to string, _ bool) error { return b.base.given.Rename(from, to) }
func (bareFs) ListedPath(path string) string          { return path }
