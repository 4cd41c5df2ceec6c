package backend

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"github.com/hzip/hzip/afero/internal/paths"
	"github.com/hzip/hzip/internal/ondisk"
)

// A creatingFs finds out why a file could not be created. It mends SFTP, which has no error code for a name
// that is taken, and layers that make the file before they fail. Any wrapper may hide those, so every base has it.
type creatingFs struct {
	Fs
	base *Base
}

func (c creatingFs) Open(path string, how Opening) (*Handle, error) {
	h, err := c.Fs.Open(path, how)
	switch {
	case err == nil:
		return h, nil
	case Missing(err) && how.Stored && how.Found == nil:
		return nil, c.explainFilter(path, err)
	case !how.Exclusive() || how.ByCreate || Missing(err):
		return nil, err
	}
	info, statErr := c.Stat(path, false)
	switch {
	case statErr != nil:
		return nil, err
	case !info.isEmptyFile() || !c.createsBeforeFailing(path):
		return nil, syscall.EEXIST
	}
	how.Flag &^= os.O_CREATE | os.O_EXCL
	if h, err = c.Fs.Open(path, how); err != nil {
		_ = c.Remove(path, false) // the first error is the one to tell
		return nil, err
	}
	return h, nil
}

func (i *Info) isEmptyFile() bool { return i.Bits.IsRegular() && i.Bytes == 0 }

// createsBeforeFailing tells whether the empty file at path is ours or another process's.
// It is ours if a create under a new, random name also fails and leaves a file.
func (c creatingFs) createsBeforeFailing(path string) bool {
	probe := paths.Beside(path, ondisk.TempName())
	h, err := c.Fs.Open(probe, Opening{Flag: os.O_WRONLY | os.O_CREATE | os.O_EXCL, Perm: 0o600})
	if err == nil {
		_ = h.Close() // it is empty
	}
	_, statErr := c.Stat(probe, false)
	_ = c.Remove(probe, false) // a name that is left is hidden
	return err != nil && statErr == nil
}

// explainFilter says why a file is missing even when it is created, if that is the fault of its suffix.
func (c creatingFs) explainFilter(path string, err error) error {
	stem, hasSuffix := strings.CutSuffix(path, paths.Suffix)
	if hasSuffix && c.filtersOut(stem) || c.base.isKnown && !c.filtersOut(path) {
		return err
	}
	if dir, statErr := c.Stat(paths.Dir(path), false); statErr != nil || !dir.IsDir() {
		return err
	}
	return fmt.Errorf("the base does not allow the name %s, which compression needs: %w", filepath.Base(path), Cause(err))
}

// filtersOut reports that a RegexpFs refuses the name.
func (c creatingFs) filtersOut(path string) bool {
	return slices.ContainsFunc(c.base.filters, func(filter *regexp.Regexp) bool { return !filter.MatchString(filepath.Base(path)) })
}
