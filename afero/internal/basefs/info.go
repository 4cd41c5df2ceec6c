package basefs

import (
	"io/fs"
	"os"
	"time"

	"github.com/hzip/hzip/afero/internal/backend"
)

// An Info is a FileInfo that can be changed, and does not change by itself as
// MemMapFs's FileInfo does.
type Info struct {
	BaseName string
	Bytes    int64
	Bits     fs.FileMode
	Modified time.Time

	origin   fs.FileInfo
	backend  *backend.Backend
	identity backend.Identity
	copyBits fs.FileMode // behind a cache, the mode of its copy
	renewed  bool        // that copy was stale
}

// An ID tells files apart. It is zero on the bases that cannot.
type ID = backend.ID

// describe takes the results of any kind of Stat.
func (b *FS) describe(info fs.FileInfo, err error) (*Info, error) {
	if err != nil {
		return nil, err
	}
	i := &Info{BaseName: info.Name(), Bytes: info.Size(), Bits: info.Mode(), Modified: info.ModTime(), origin: info}
	inner, nested := info.(interface{ source() fs.FileInfo })
	if nested { // the base is another hzipfs
		i.origin = inner.source()
	}
	if info.IsDir() {
		i.Bits |= fs.ModeDir
	}
	i.backend, i.identity = b.stack.Identify(i.origin, nested)
	return i, nil
}

func (i *Info) Name() string        { return i.BaseName }
func (i *Info) Size() int64         { return i.Bytes }
func (i *Info) Mode() fs.FileMode   { return i.Bits }
func (i *Info) ModTime() time.Time  { return i.Modified }
func (i *Info) IsDir() bool         { return i.Bits.IsDir() }
func (i *Info) Sys() any            { return i.origin.Sys() }
func (i *Info) source() fs.FileInfo { return i.origin }

// ID is zero for a file with several names too, as a replace serves only one.
func (i *Info) ID() ID {
	if i.identity.Links > 1 {
		return ID{}
	}
	return i.identity.ID
}

// IsOnDiskWithoutID reports a file that only Same can tell from others, as on Windows.
func (i *Info) IsOnDiskWithoutID() bool {
	return i.backend.Has(backend.OnDisk) && i.identity.ID == ID{}
}

// Same reports whether two infos are of one file. Most bases cannot tell.
func (i *Info) Same(other *Info) (same, known bool) {
	if i.identity.ID != (ID{}) && other.identity.ID != (ID{}) {
		return i.identity.ID == other.identity.ID, true
	}
	a, b := i.origin, other.origin
	return os.SameFile(a, b), os.SameFile(a, a) && os.SameFile(b, b)
}

// Like reports that nothing tells the two apart as files or in their contents.
func (i *Info) Like(other *Info) bool {
	same, known := i.Same(other)
	return (same || !known) && i.Bytes == other.Bytes && i.Modified.Equal(other.Modified)
}

// Named returns the info under a name. Where it can, that is the system's own
// value, which os.SameFile accepts.
func (i *Info) Named(name string) fs.FileInfo {
	if o := i.origin; i.backend.Has(backend.OnDisk) && o.Name() == name && o.Size() == i.Bytes && o.ModTime().Equal(i.Modified) {
		return o
	}
	named := *i
	named.BaseName = name
	return &named
}
