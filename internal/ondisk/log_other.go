//go:build !linux

package ondisk

import (
	"errors"
	"os"
)

// MarkAsLog does nothing: only Linux has locks that belong to one opening of a file.
func MarkAsLog(*os.File, bool) {}

// IsMarkedAsLog is false, as there are no marks.
func IsMarkedAsLog(*os.File) bool { return false }

// IsOnlyOpener is false, as these systems cannot tell.
func IsOnlyOpener(*os.File) bool { return false }

// SizeBetweenWrites is 0, as these systems cannot tell.
func SizeBetweenWrites(*os.File, int64) int64 { return 0 }

// Reopen fails, as /dev/fd gives no more than the descriptor's own rights here.
func Reopen(*os.File, int) (*os.File, error) { return nil, errors.ErrUnsupported }
