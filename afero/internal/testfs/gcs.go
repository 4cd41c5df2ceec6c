package testfs

import (
	"errors"
	"io"
	"io/fs"
	"log"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/afero"
)

// GCS behaves as afero's gcsfs does. Names start with the bucket.
type GCS struct {
	*Bucket
	bucket string
	// takesPrefixes takes any name that a key starts with for a directory.
	takesPrefixes bool
	// onlyCreateCreates makes OpenFile fail for a missing object, as it does with Google's client from v1.51 on.
	onlyCreateCreates bool
	// created has no lock, so the race detector sees two calls that use it at once.
	created map[string]bool
}

// NewGCS returns one with an empty bucket of that name, and without the faults of GCSVersions.
func NewGCS(bucket string) GCS {
	return GCS{Bucket: new(Bucket), bucket: bucket, created: map[string]bool{}}
}

// GCSVersions returns one for each current version of gcsfs, with the client that it asks for.
func GCSVersions(bucket string) map[string]GCS {
	return map[string]GCS{
		"v1.15.0": {Bucket: new(Bucket), bucket: bucket, created: map[string]bool{}, onlyCreateCreates: true, takesPrefixes: true},
		"main":    {Bucket: new(Bucket), bucket: bucket, created: map[string]bool{}, onlyCreateCreates: true},
	}
}

const gcsMode = 0o755

// gcsKey takes a backslash for a slash, on every system.
func gcsKey(name string) string {
	return strings.Trim(strings.ReplaceAll(strings.TrimPrefix(name, "gs://"), `\`, "/"), "/")
}

func (GCS) Name() string                                { return "GcsFs" }
func (GCS) Chmod(string, fs.FileMode) error             { return errNotOffered }
func (GCS) Chown(string, int, int) error                { return errNotOffered }
func (GCS) Chtimes(string, time.Time, time.Time) error  { return errNotOffered }
func (g GCS) Open(name string) (afero.File, error)      { return g.OpenFile(name, os.O_RDONLY, 0) }
func (g GCS) MkdirAll(name string, m fs.FileMode) error { return g.Mkdir(name, m) }
func (g GCS) Mkdir(name string, _ fs.FileMode) error    { g.put(gcsKey(name)+"/", nil); return nil }

func (g GCS) Rename(from, to string) error {
	delete(g.created, gcsKey(from))
	return g.move(gcsKey(from), gcsKey(to))
}

func (g GCS) Stat(name string) (fs.FileInfo, error) {
	if g.refusesRequest() {
		return nil, ErrRefused
	}
	key := gcsKey(name)
	if bucket, _, _ := strings.Cut(key, "/"); bucket != g.bucket {
		return nil, errNotOffered
	}
	prefix, o := key+"/", g.get(key)
	if strings.HasSuffix(name, "/") {
		o = nil
	} else if g.takesPrefixes {
		prefix = key
	}
	if o != nil || key == g.bucket || len(g.keys(prefix)) > 0 {
		return objectInfo{key, o, gcsMode}, nil
	}
	return nil, syscall.ENOENT
}

func (g GCS) Remove(name string) error {
	delete(g.created, gcsKey(name))
	if len(g.list(gcsKey(name), gcsMode)) > 0 {
		return syscall.ENOTEMPTY
	}
	if !g.drop(gcsKey(name)) && !g.drop(gcsKey(name)+"/") {
		return syscall.ENOENT
	}
	return nil
}

func (g GCS) RemoveAll(name string) error {
	for _, key := range append(g.keys(gcsKey(name)+"/"), gcsKey(name)) {
		delete(g.created, key)
		g.drop(key)
	}
	return nil
}

func (g GCS) Create(name string) (afero.File, error) {
	g.put(gcsKey(name), nil)
	g.created[gcsKey(name)] = true
	return &gcsFile{store: g, key: gcsKey(name)}, nil
}

func (g GCS) OpenFile(name string, flag int, _ fs.FileMode) (afero.File, error) {
	f := &gcsFile{store: g, key: gcsKey(name)}
	_, err := g.Stat(name)
	switch {
	case g.created[f.key] && errors.Is(err, fs.ErrNotExist):
		return nil, errors.New("gcsfs would use the handle of an object that is gone")
	case flag&os.O_TRUNC != 0 && err == nil:
		if !g.drop(f.key) {
			return nil, syscall.ENOENT
		}
		return g.Create(name)
	case flag&os.O_CREATE != 0 && err == nil:
		return nil, syscall.EPERM
	case flag&os.O_CREATE != 0 && g.onlyCreateCreates:
		return nil, errNotOffered
	case flag&os.O_CREATE != 0 && flag&os.O_TRUNC == 0:
		f.upload = []byte{}
	case err != nil:
		return nil, err
	case flag&os.O_APPEND != 0:
		if _, err := f.Seek(0, io.SeekEnd); err != nil {
			return nil, err
		}
	}
	return f, nil
}

type gcsFile struct {
	store  GCS
	key    string
	offset int64
	upload []byte // nil without one
	// download is the rest of the request that is under way, from downloadAt on, or nil.
	download   []byte
	downloadAt int64
}

func (f *gcsFile) Name() string                         { return f.key }
func (f *gcsFile) Close() error                         { return f.Sync() }
func (f *gcsFile) Read(p []byte) (int, error)           { return f.ReadAt(p, f.offset) }
func (f *gcsFile) Write(p []byte) (int, error)          { return f.WriteAt(p, f.offset) }
func (f *gcsFile) WriteString(s string) (int, error)    { return f.Write([]byte(s)) }
func (f *gcsFile) Readdirnames(n int) ([]string, error) { return namesOf(f.Readdir(n)) }
func (f *gcsFile) Readdir(n int) ([]fs.FileInfo, error) {
	infos := f.store.list(f.key, gcsMode)
	if n > 0 {
		infos = slices.Clip(infos)[:n] // and so it panics, as the real one does
	}
	return infos, nil
}

// Sync ends the upload, with the rest of the old object after it.
func (f *gcsFile) Sync() error {
	f.download = nil
	if f.upload != nil {
		rest, _ := f.store.download(f.key, int64(len(f.upload))) // a new object has none
		f.store.put(f.key, append(f.upload, rest...))
		f.upload = nil
	}
	return nil
}

func (f *gcsFile) Stat() (fs.FileInfo, error) {
	_ = f.Sync() // it cannot fail
	return f.store.Stat(f.key)
}

// Seek warns of each move, and hides a request that fails.
func (f *gcsFile) Seek(offset int64, whence int) (int64, error) {
	if whence == io.SeekStart && offset == f.offset || whence == io.SeekCurrent && offset == 0 {
		return f.offset, nil
	}
	log.Print("gcsfs warns of a Seek")
	info, err := f.Stat()
	if err != nil {
		return 0, nil
	}
	f.offset = offset + [...]int64{0, f.offset, info.Size()}[whence]
	return f.offset, nil
}

// ReadAt starts a download, unless it goes on where the last read ended. It moves the offset.
func (f *gcsFile) ReadAt(p []byte, offset int64) (n int, err error) {
	if f.download == nil { // to see that it is no folder
		if _, err := f.Stat(); err != nil {
			return 0, err
		}
	}
	if f.download == nil || offset != f.downloadAt {
		if f.download, err = f.store.download(f.key, offset); err != nil {
			return 0, err
		}
	}
	n = copy(p[:min(len(p), 32<<10)], f.download)
	f.download = f.download[n:]
	f.downloadAt = offset + int64(n)
	f.offset += int64(n)
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

// WriteAt copies the object, unless it goes on where the last write ended.
func (f *gcsFile) WriteAt(p []byte, offset int64) (int, error) {
	if f.upload == nil || offset != int64(len(f.upload)) {
		_ = f.Sync()                         // it cannot fail
		old, _ := f.store.download(f.key, 0) // a new object has none
		if offset > int64(len(old)) {
			return 0, errNotOffered
		}
		f.upload = append([]byte{}, old[:offset]...)
	}
	f.upload, f.offset = append(f.upload, p...), f.offset+int64(len(p))
	return len(p), nil
}

// Truncate pads with spaces.
func (f *gcsFile) Truncate(size int64) error {
	_ = f.Sync() // it cannot fail
	old, err := f.store.download(f.key, 0)
	f.store.put(f.key, slices.Concat(old, []byte(strings.Repeat(" ", int(size))))[:size])
	return err
}
