package basefs

import (
	"io/fs"
	"os"
	"reflect"
	"strings"
	"time"

	"github.com/spf13/afero/mem"
)

// A kind is a family of bases that behave alike.
type kind int32

const (
	unknown kind = iota
	other        // such as an archive
	disk
	memory
	sftp
	// The rest show no identity, owner or true mode, and are used as object stores.
	opaque
	s3
	gcs
)

// hasOwners reports a kind that shows a file's true mode and owner.
func (k kind) hasOwners() bool { return k == disk || k == memory || k == sftp }

// An Info is a FileInfo that can be changed, and does not change by itself as
// MemMapFs's FileInfo does.
type Info struct {
	BaseName string
	Bytes    int64
	Bits     fs.FileMode
	Modified time.Time

	origin   fs.FileInfo
	kind     kind
	id       ID
	links    uint64 // on disk
	uid, gid int
	copyBits fs.FileMode // behind a cache, the mode of its copy
	renewed  bool        // that copy was stale
}

// An ID tells files apart. It is zero on the bases that cannot.
type ID struct {
	device, inode uint64
	data          *mem.FileData
}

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
	i.classify()
	if b.is(s3) || b.is(gcs) {
		i.kind, i.id = kind(b.kind.Load()), ID{}
	}
	if i.kind == memory && !nested && !b.has(memory) { // other bases borrow its FileInfo
		i.kind, i.id = opaque, ID{}
	}
	b.kind.CompareAndSwap(int32(unknown), int32(i.kind))
	return i, nil
}

// classify uses reflection, so that no back end becomes a dependency.
func (i *Info) classify() {
	if m, ok := i.origin.(*mem.FileInfo); ok {
		i.kind, i.id.data = memory, m.FileData
	} else if i.readSystem() {
		i.kind = disk
	} else if sys := reflect.Indirect(reflect.ValueOf(i.origin.Sys())); !sys.IsValid() {
		switch from := reflect.Indirect(reflect.ValueOf(i.origin)).Type().PkgPath(); {
		case strings.HasSuffix(from, "/afero-s3"):
			i.kind = s3
		case strings.HasSuffix(from, "/gcsfs"):
			i.kind = gcs
		default:
			i.kind = opaque
		}
	} else if sys.Kind() == reflect.Struct && sys.FieldByName("UID").CanUint() && sys.FieldByName("GID").CanUint() {
		i.kind = sftp
		i.uid = int(sys.FieldByName("UID").Uint())
		i.gid = int(sys.FieldByName("GID").Uint())
	} else {
		i.kind = other
	}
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
	if i.links > 1 {
		return ID{}
	}
	return i.id
}

// IsOnDiskWithoutID reports a file that only Same can tell from others, as on Windows.
func (i *Info) IsOnDiskWithoutID() bool { return i.kind == disk && i.id == ID{} }

// Same reports whether two infos are of one file. Most bases cannot tell.
func (i *Info) Same(other *Info) (same, known bool) {
	if i.id != (ID{}) && other.id != (ID{}) {
		return i.id == other.id, true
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
	if o := i.origin; i.kind == disk && o.Name() == name && o.Size() == i.Bytes && o.ModTime().Equal(i.Modified) {
		return o
	}
	named := *i
	named.BaseName = name
	return &named
}
