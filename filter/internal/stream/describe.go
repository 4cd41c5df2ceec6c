package stream

import (
	"io/fs"
	"os"
	"time"
)

// Describe is Stat for a standard stream. Windows cannot describe every console and pipe, so
// one that fails counts as a pipe. If it is broken, reading or writing will tell.
func Describe(f *os.File) fs.FileInfo {
	info, err := f.Stat()
	if err != nil {
		return somePipe{}
	}
	return info
}

type somePipe struct{}

func (somePipe) Name() string       { return "" }
func (somePipe) Size() int64        { return 0 }
func (somePipe) Mode() fs.FileMode  { return fs.ModeNamedPipe }
func (somePipe) ModTime() time.Time { return time.Time{} }
func (somePipe) IsDir() bool        { return false }
func (somePipe) Sys() any           { return nil }
