//go:build !linux

package filter

import "os"

// enlargePipe does nothing: only Linux lets a process resize a pipe.
func enlargePipe(*os.File) {}
