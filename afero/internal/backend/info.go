package backend

import (
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/spf13/afero/mem"
)

// An Info is a FileInfo that can be changed, and does not change by itself as MemMapFs's FileInfo does.
type Info struct {
	BaseName string
	Bytes    int64
	Bits     fs.FileMode
	Modified time.Time
	SawLinks bool // the call that described it would have shown a link
	Traits
	Identity

	// These are set by a handle that writes through a cache.
	CopyBits fs.FileMode // the mode of the cached copy
	renewals int         // how often the handle has found that copy stale

	origin  fs.FileInfo
	base    *Base
	backend *backend
}

// An Identity is what a back end tells of a file beyond an fs.FileInfo.
type Identity struct {
	Links uint64 // on a disk
	Owner Owner
	id    ID
}

// An Owner is a user and a group.
type Owner struct{ UID, GID int }

// An ID tells files apart. It is zero on the back ends that cannot.
type ID struct {
	device, inode uint64
	data          *mem.FileData
}

// Describe takes the results of any kind of Stat.
func (b *Base) Describe(raw fs.FileInfo, err error) (*Info, error) {
	if err != nil {
		return nil, err
	}
	if described, ok := raw.(*Info); ok && described.base == b {
		return described, nil
	}
	i := &Info{BaseName: raw.Name(), Bytes: raw.Size(), Bits: raw.Mode(), Modified: raw.ModTime(), origin: raw, base: b}
	if raw.IsDir() {
		i.Bits |= fs.ModeDir
	}
	inner, isNested := raw.(interface{ source() fs.FileInfo })
	if isNested { // the base is another hzipfs
		i.origin = inner.source()
	}
	i.backend, i.Identity = recognize(i.origin)
	if b.Traits().Can(WholeObjects) {
		i.backend, i.id = b.main.Load(), ID{}
	} else if i.backend == memory && !isNested && !b.anyLayer(InProcess) { // other bases borrow MemMapFs's FileInfo
		i.backend, i.id = unknownStore, ID{}
	}
	b.settleMain(i.backend)
	i.Traits = b.traitsOf(i.backend)
	return i, nil
}

func recognize(info fs.FileInfo) (*backend, Identity) {
	for _, b := range backends {
		if identity, ok := b.recognize(info); ok {
			return b, identity
		}
	}
	if hasSystemInfo(info) {
		return other, Identity{}
	}
	return unknownStore, Identity{}
}

// Unseen stands for a new file until the base describes it. An object store does so only once the upload has ended.
func (b *Base) Unseen(perm fs.FileMode) *Info {
	own := unknownStore
	if b.Traits().Can(WholeObjects) {
		own = b.main.Load()
	}
	return &Info{Bits: perm, Traits: b.traitsOf(own), origin: noOrigin, base: b, backend: own}
}

var noOrigin = mem.GetFileInfo(mem.CreateFile(""))

func (i *Info) Name() string        { return i.BaseName }
func (i *Info) Size() int64         { return i.Bytes }
func (i *Info) Mode() fs.FileMode   { return i.Bits }
func (i *Info) ModTime() time.Time  { return i.Modified }
func (i *Info) IsDir() bool         { return i.Bits.IsDir() }
func (i *Info) Sys() any            { return i.origin.Sys() }
func (i *Info) source() fs.FileInfo { return i.origin }

// ID is zero for a file with several names too, as a replace serves only one.
func (i *Info) ID() ID {
	if i.Links > 1 {
		return ID{}
	}
	return i.id
}

// MayBeReplacedAt reports an open file that has not been moved away from path, but may have lost that name.
func (i *Info) MayBeReplacedAt(path string) bool {
	if i.id.data != nil {
		return strings.HasSuffix(i.id.data.Name(), fromRoot(path))
	}
	return i.Can(OnDisk) && i.Links == 0
}

// Now returns a time that the file can be given exactly. It has no monotonic clock.
func (i *Info) Now() time.Time { return time.Now().Truncate(i.backend.timeStep) }

// HasIdentity reports that the file can be told from others. Most bases cannot do that.
func (i *Info) HasIdentity() bool { return i.IsSameFile(i) }

// IsSameFile is false if that is not known.
func (i *Info) IsSameFile(other *Info) bool {
	return i.id != ID{} && i.id == other.id || os.SameFile(i.origin, other.origin)
}

// IsOtherFile is false if that is not known.
func (i *Info) IsOtherFile(other *Info) bool {
	return i.HasIdentity() && other.HasIdentity() && !i.IsSameFile(other)
}

// HasOtherContents compares with an earlier description from the same handle.
func (i *Info) HasOtherContents(earlier *Info) bool {
	return i.IsOtherFile(earlier) || i.Bytes != earlier.Bytes || i.renewals != earlier.renewals
}

// Like reports that nothing tells the two apart as files or in their contents.
func (i *Info) Like(other *Info) bool {
	return !i.IsOtherFile(other) && i.Bytes == other.Bytes && i.Modified.Equal(other.Modified)
}

// Named returns the info under a name. Where it can, that is the system's own
// value, which os.SameFile accepts.
func (i *Info) Named(name string) fs.FileInfo {
	if o := i.origin; i.Can(OnDisk) && o.Name() == name && o.Size() == i.Bytes && o.ModTime().Equal(i.Modified) {
		return o
	}
	named := *i
	named.BaseName = name
	return &named
}
