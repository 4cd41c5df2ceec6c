//go:build !linux

package basefs

import (
	"os"

	"github.com/spf13/afero"
)

// These systems cannot tell who else has a file open.

func isOnlyOpener(*os.File) bool                      { return false }
func sizeBetweenWrites(*os.File, int64) (int64, bool) { return 0, false }
func reopenForWriting(*os.File) (afero.File, error)   { return nil, ErrMoved }
