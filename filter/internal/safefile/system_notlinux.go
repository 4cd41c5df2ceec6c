//go:build !linux

package safefile

import (
	"errors"
	"os"
)

func renameIfFree(string, string) error { return errors.ErrUnsupported }

func swapNames(string, string) error { return errors.ErrUnsupported }

func holdOffWriters(*os.File) writers { return writersUnknown }
func admitWriters(*os.File)           {}

// volumeSyncs covers nothing: only Linux can sync one file system.
type volumeSyncs struct{}

func (volumeSyncs) covers(*os.File) (bool, error) { return false, nil }
