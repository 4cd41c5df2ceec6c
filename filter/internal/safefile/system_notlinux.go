//go:build !linux

package safefile

import (
	"errors"
	"os"
)

func renameIfFree(string, string) error { return errors.ErrUnsupported }

// HasWriter cannot tell here. Windows refuses to replace a file that is open.
func HasWriter(*os.File) bool { return false }

// volumeSyncs covers nothing: only Linux can sync one file system.
type volumeSyncs struct{}

func (volumeSyncs) covers(*os.File) (bool, error) { return false, nil }
