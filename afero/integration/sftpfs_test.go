package integration

import (
	"io/fs"
	"path"
	"time"

	"github.com/pkg/sftp"
	"github.com/spf13/afero"
)

// oldSftpfs behaves as afero's sftpfs does in v1.15.0.
type oldSftpfs struct{ client *sftp.Client }

func (oldSftpfs) Name() string                                { return "sftpfs" }
func (oldSftpfs) RemoveAll(string) error                      { return nil }
func (s oldSftpfs) Remove(name string) error                  { return s.client.Remove(name) }
func (s oldSftpfs) Rename(from, to string) error              { return s.client.Rename(from, to) }
func (s oldSftpfs) Stat(name string) (fs.FileInfo, error)     { return s.client.Stat(name) }
func (s oldSftpfs) Lstat(name string) (fs.FileInfo, error)    { return s.client.Lstat(name) }
func (s oldSftpfs) Chmod(name string, m fs.FileMode) error    { return s.client.Chmod(name, m) }
func (s oldSftpfs) Chown(name string, uid, gid int) error     { return s.client.Chown(name, uid, gid) }
func (s oldSftpfs) Chtimes(name string, a, m time.Time) error { return s.client.Chtimes(name, a, m) }
func (s oldSftpfs) MkdirAll(name string, _ fs.FileMode) error { return s.client.MkdirAll(name) }
func (s oldSftpfs) Create(name string) (afero.File, error)    { return s.wrap(s.client.Create(name)) }
func (s oldSftpfs) Open(name string) (afero.File, error)      { return s.wrap(s.client.Open(name)) }

func (s oldSftpfs) Mkdir(name string, perm fs.FileMode) error {
	if err := s.client.Mkdir(name); err != nil {
		return err
	}
	return s.Chmod(name, perm)
}

// OpenFile applies the mode to any file, and returns that file with chmod's error.
func (s oldSftpfs) OpenFile(name string, flag int, perm fs.FileMode) (afero.File, error) {
	f, err := s.client.OpenFile(name, flag)
	if err != nil {
		return nil, err
	}
	return &oldFile{f, s.client}, f.Chmod(perm)
}

func (s oldSftpfs) wrap(f *sftp.File, err error) (afero.File, error) {
	if err != nil {
		return nil, err
	}
	return &oldFile{f, s.client}, nil
}

type oldFile struct {
	*sftp.File
	client *sftp.Client
}

func (*oldFile) Sync() error                          { return nil }
func (*oldFile) WriteAt([]byte, int64) (int, error)   { return 0, nil }
func (f *oldFile) WriteString(s string) (int, error)  { return f.Write([]byte(s)) }
func (f *oldFile) Readdir(int) ([]fs.FileInfo, error) { return f.client.ReadDir(f.Name()) }

func (f *oldFile) Readdirnames(n int) (names []string, err error) {
	infos, err := f.Readdir(n)
	for _, info := range infos {
		names = append(names, info.Name())
	}
	return names, err
}

// newSftpfs behaves as the main branch does.
type newSftpfs struct{ oldSftpfs }

func (s newSftpfs) Rename(from, to string) error { return s.client.PosixRename(from, to) }
func (s newSftpfs) SymlinkIfPossible(target, name string) error {
	return s.client.Symlink(target, name)
}
func (s newSftpfs) ReadlinkIfPossible(name string) (string, error) { return s.client.ReadLink(name) }
func (s newSftpfs) Create(name string) (afero.File, error)         { return renew(s.oldSftpfs.Create(name)) }
func (s newSftpfs) Open(name string) (afero.File, error)           { return renew(s.oldSftpfs.Open(name)) }
func (s newSftpfs) RemoveAll(name string) error                    { return s.client.RemoveAll(path.Clean(name)) }

func (s newSftpfs) OpenFile(name string, flag int, perm fs.FileMode) (afero.File, error) {
	return renew(s.oldSftpfs.OpenFile(name, flag, perm))
}

// LstatIfPossible asks a second time for a file that is missing.
func (s newSftpfs) LstatIfPossible(name string) (fs.FileInfo, bool, error) {
	if info, err := s.Lstat(name); err == nil {
		return info, true, nil
	}
	info, err := s.Stat(name)
	return info, false, err
}

type newFile struct{ *oldFile }

func renew(f afero.File, err error) (afero.File, error) {
	if f == nil {
		return nil, err
	}
	return &newFile{f.(*oldFile)}, err
}

func (f *newFile) Sync() error                             { return f.File.Sync() }
func (f *newFile) WriteAt(p []byte, at int64) (int, error) { return f.File.WriteAt(p, at) }

var versions = map[string]func(*sftp.Client) afero.Fs{
	"v1.15.0": func(c *sftp.Client) afero.Fs { return oldSftpfs{c} },
	"main":    func(c *sftp.Client) afero.Fs { return newSftpfs{oldSftpfs{c}} },
}
