package testfs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing/fstest"
	"time"

	"github.com/spf13/afero"
)

var errNotOffered = errors.New("the store does not offer this")

// accessDenied is like the error of S3's SDK.
type accessDenied struct{}

func (accessDenied) Error() string     { return "api error AccessDenied" }
func (accessDenied) ErrorCode() string { return "AccessDenied" }

// S3 behaves as fclairamb/afero-s3 does.
type S3 struct{ *Bucket }

// NewS3 returns an empty one.
func NewS3() S3 { return S3{new(Bucket)} }

const s3Mode = 0o664

// s3Key keeps a leading slash, which the prefix of a listing loses. It takes a backslash for a slash.
func s3Key(name string) string {
	if name == "" {
		return ""
	}
	return path.Clean(strings.ReplaceAll(name, `\`, "/"))
}

func s3Prefix(name string) string { return strings.TrimPrefix(s3Key(name), "/") }

func (S3) Name() string                                { return "s3" }
func (S3) Chown(string, int, int) error                { return errNotOffered }
func (S3) Chtimes(string, time.Time, time.Time) error  { return errNotOffered }
func (s S3) Open(name string) (afero.File, error)      { return s.OpenFile(name, os.O_RDONLY, 0) }
func (s S3) Rename(from, to string) error              { return s.move(s3Key(from), s3Key(to)) }
func (s S3) MkdirAll(name string, m fs.FileMode) error { return s.Mkdir(name, m) }
func (s S3) Mkdir(name string, _ fs.FileMode) error    { s.put(s3Key(name)+"/", nil); return nil }

// Chmod sets the ACL.
func (s S3) Chmod(_ string, mode fs.FileMode) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if mode&0o004 != 0 {
		s.Published++
	}
	return nil
}

// Stat asks for the object. If that fails in any way, it takes any name that a key
// starts with for a directory.
func (s S3) Stat(name string) (fs.FileInfo, error) {
	key := s3Key(name)
	if key == "/" {
		return objectInfo{key, nil, s3Mode}, nil
	}
	isRefused := s.refusesRequest() || key == s.Forbidden
	if strings.HasSuffix(name, "/") {
		if !isRefused && s.get(key+"/") != nil { // the key of a folder is a file without a time
			return objectInfo{key, new(fstest.MapFile), s3Mode}, nil
		}
		isRefused = true
	}
	if o := s.get(key); o != nil && !isRefused {
		return objectInfo{key, o, s3Mode}, nil
	}
	s.count(1)
	if s.Unlistable {
		return nil, &fs.PathError{Op: "stat", Path: name, Err: accessDenied{}}
	}
	if key == "" || len(s.keys(s3Prefix(name))) > 0 {
		return objectInfo{key, nil, s3Mode}, nil
	}
	return nil, &fs.PathError{Op: "stat", Path: name, Err: fs.ErrNotExist}
}

func (s S3) Remove(name string) error {
	_, err := s.Stat(name)
	s.drop(s3Key(name))
	return err
}

// RemoveAll leaves a file alone.
func (s S3) RemoveAll(name string) error {
	for _, key := range s.keys(s3Prefix(name) + "/") {
		s.drop(key)
	}
	return nil
}

func (s S3) Create(name string) (afero.File, error) {
	s.count(2) // it waits for the empty object to show
	s.put(s3Key(name), nil)
	return s.OpenFile(name, os.O_WRONLY, 0)
}

// OpenFile ignores O_EXCL and the mode. Any handle that writes replaces the object.
func (s S3) OpenFile(name string, flag int, _ fs.FileMode) (afero.File, error) {
	f := &s3File{store: s, name: name, writes: flag&(os.O_WRONLY|os.O_CREATE) != 0}
	if flag&(os.O_RDWR|os.O_APPEND) != 0 {
		return nil, errNotOffered
	}
	if !f.writes {
		if _, err := f.Stat(); err != nil {
			return nil, err
		}
	}
	return f, nil
}

type s3File struct {
	store        S3
	name         string
	writes       bool
	size, offset int64
	body         []byte // of the upload, or the rest of the download
}

func (f *s3File) Name() string                         { return f.name }
func (f *s3File) Sync() error                          { return nil }
func (f *s3File) Truncate(int64) error                 { return errNotOffered }
func (f *s3File) WriteAt([]byte, int64) (int, error)   { return 0, errNotOffered }
func (f *s3File) WriteString(s string) (int, error)    { return f.Write([]byte(s)) }
func (f *s3File) Readdirnames(n int) ([]string, error) { return namesOf(f.Readdir(n)) }

// Stat also sets the size at which reads end.
func (f *s3File) Stat() (fs.FileInfo, error) {
	info, err := f.store.Stat(f.name)
	if err == nil {
		f.size = info.Size()
	}
	return info, err
}

func (f *s3File) Readdir(n int) ([]fs.FileInfo, error) {
	f.store.count(1)
	if f.store.Unlistable {
		return nil, accessDenied{}
	}
	infos := f.store.list(s3Prefix(f.name), s3Mode)
	if n > 0 {
		infos = infos[:min(n, len(infos))]
	}
	return infos, nil
}

func (f *s3File) Write(p []byte) (int, error) {
	f.body = append(f.body, p...)
	return len(p), nil
}

func (f *s3File) Close() error {
	if f.writes {
		f.store.count(1)
		f.store.put(s3Key(f.name), f.body)
	}
	f.writes = false
	return nil
}

// Seek ends the download, and subtracts an offset from the end.
func (f *s3File) Seek(offset int64, whence int) (int64, error) {
	if f.writes {
		return 0, errNotOffered
	}
	f.offset, f.body = [...]int64{offset, f.offset + offset, f.size - offset}[whence], nil
	return f.offset, nil
}

// Read is short, and gives io.EOF with the last bytes.
func (f *s3File) Read(p []byte) (n int, err error) {
	if f.body == nil && f.offset < f.size {
		if f.body, err = f.store.download(s3Key(f.name), f.offset); err != nil {
			return 0, err
		}
	}
	n = copy(p[:min(len(p), 4000)], f.body)
	f.body, f.offset = f.body[n:], f.offset+int64(n)
	if len(f.body) == 0 {
		err = io.EOF
	}
	return n, err
}

func (f *s3File) ReadAt(p []byte, offset int64) (int, error) {
	if _, err := f.Seek(offset, io.SeekStart); err != nil {
		return 0, err
	}
	return f.Read(p)
}
