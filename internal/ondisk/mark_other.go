//go:build !linux

package ondisk

import "os"

// MarkAsLog does nothing: only Linux has locks that belong to one opening of a file.
func MarkAsLog(*os.File, bool) {}

// IsMarkedAsLog is false, as there are no marks.
func IsMarkedAsLog(*os.File) bool { return false }
