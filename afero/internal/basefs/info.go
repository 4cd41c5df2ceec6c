// Package basefs evens out the differences between the file systems that can
// serve as a base.
package basefs

import (
	"io/fs"
	"os"
	"time"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"
)

// An Info is a FileInfo that can be changed, and does not change by itself as
// those of MemMapFs do.
type Info struct {
	BaseName string
	Bytes    int64
	Bits     fs.FileMode
	Modified time.Time
	origin   fs.FileInfo
}

// Snapshot copies info.
func Snapshot(info fs.FileInfo) *Info {
	s := &Info{info.Name(), info.Size(), info.Mode(), info.ModTime(), info}
	if inner, ok := info.(*Info); ok {
		s.origin = inner.origin
	}
	if info.IsDir() {
		s.Bits |= fs.ModeDir
	}
	return s
}

func (i *Info) Name() string       { return i.BaseName }
func (i *Info) Size() int64        { return i.Bytes }
func (i *Info) Mode() fs.FileMode  { return i.Bits }
func (i *Info) ModTime() time.Time { return i.Modified }
func (i *Info) IsDir() bool        { return i.Bits.IsDir() }
func (i *Info) Sys() any           { return i.origin.Sys() }

// Named returns the info under a name. Where it can, that is the system's own
// value, which os.SameFile accepts.
func (i *Info) Named(name string) fs.FileInfo {
	if o := i.origin; os.SameFile(o, o) && o.Name() == name && o.Size() == i.Bytes && o.ModTime().Equal(i.Modified) {
		return o
	}
	named := *i
	named.BaseName = name
	return &named
}

// Same reports whether two infos are of one file. Most bases cannot tell.
func (i *Info) Same(other *Info) (same, known bool) {
	a, b := i.origin, other.origin
	if a, ok := a.(*mem.FileInfo); ok {
		b, ok := b.(*mem.FileInfo)
		return ok && a.FileData == b.FileData, ok
	}
	return os.SameFile(a, b), os.SameFile(a, a) && os.SameFile(b, b)
}

// Stat follows links.
func Stat(base afero.Fs, path string) (*Info, error) { return Of(base.Stat(path)) }

// Lstat does not follow links, and reports whether the base could have any.
func Lstat(base afero.Fs, path string) (info *Info, links bool, err error) {
	if lstater, ok := base.(afero.Lstater); ok {
		raw, links, err := lstater.LstatIfPossible(path)
		info, err = Of(raw, err)
		return info, links, err
	}
	info, err = Stat(base, path)
	return info, false, err
}

// Of takes the results of any kind of Stat.
func Of(info fs.FileInfo, err error) (*Info, error) {
	if err != nil {
		return nil, err
	}
	return Snapshot(info), nil
}
