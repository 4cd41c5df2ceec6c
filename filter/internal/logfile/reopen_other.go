//go:build !linux

package logfile

import (
	"errors"
	"os"
)

// reopen fails, as /dev/fd gives no more than the descriptor's own rights here.
func reopen(*os.File) (*os.File, error) { return nil, errors.ErrUnsupported }
