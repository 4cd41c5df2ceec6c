//go:build !unix

package logfile

import "os"

// Appends cannot tell here.
func Appends(*os.File) bool { return false }
