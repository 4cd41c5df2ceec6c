package backend

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/paths"
	"github.com/hzip/hzip/internal/ondisk"
)

// sftp is afero's sftpfs, on github.com/pkg/sftp.
var sftp = &backend{
	name:      "sftpfs",
	traits:    Distant | TrueFiles | HasLinks | ReadsAt | RenameKeepsSettings,
	recognize: recognizeSFTPFile,
	mend:      func(inner Fs, base *Base) Fs { return &sftpFs{Fs: inner, base: base} },
	timeStep:  time.Second,
}

// PacketSize is the most bytes that one SFTP request reads or writes.
const PacketSize = 32 << 10

// recognizeSFTPFile looks for the fields of sftp.FileStat.
func recognizeSFTPFile(info fs.FileInfo) (Identity, bool) {
	uid, hasUser := systemNumber(info, "UID")
	gid, hasGroup := systemNumber(info, "GID")
	return Identity{Owner: Owner{uid, gid}}, hasUser && hasGroup
}

type sftpFs struct {
	Fs
	base      *Base
	appending sync.Mutex
}

// Stat knows a name that is too long, which the server calls missing.
func (s *sftpFs) Stat(path string, keepLink bool) (*Info, error) {
	info, err := s.Fs.Stat(path, keepLink)
	if err != nil && len(filepath.Base(path)) > maxName {
		err = syscall.ENAMETOOLONG
	}
	return info, err
}

// Open prefers Create where that serves, because OpenFile always calls chmod, which a server may forbid.
func (s *sftpFs) Open(path string, how Opening) (*Handle, error) {
	isTemporary := how.Stored && how.Exclusive() && ondisk.IsTempName(filepath.Base(path))
	how.ByCreate = how.ByCreate || isTemporary && s.base.Traits().Can(Distant|Uncached)
	h, err := s.Fs.Open(path, how)
	if err != nil && h != nil && how.Writes() && !how.ByCreate {
		_ = h.Close() // the file is open, though its chmod has failed
	}
	if Refuses(err) && how.Stored && how.Has(os.O_TRUNC) {
		h, err = s.Fs.Open(path, Opening{ByCreate: true, Stored: true})
	}
	if err != nil {
		return nil, err
	}
	if how.Has(os.O_APPEND) && !how.Stored {
		h.File = appendingFile{h.File, &s.appending}
	}
	h.File = &sftpFile{File: h.File, fs: s.Fs, path: path, isLog: how.Stored && how.Has(os.O_APPEND)}
	h.MaxWrite = PacketSize
	return h, nil
}

// Rename moves the old file aside if it must: with sftpfs v1.15.0, OpenSSH does not replace a file.
func (s *sftpFs) Rename(from, to string, replaces bool) error {
	err := s.Fs.Rename(from, to, replaces)
	if err == nil || !replaces || Refuses(err) || Missing(err) {
		return err
	}
	places := []string{paths.Beside(to, ondisk.TempName())}
	if stem, ok := strings.CutSuffix(to, paths.Suffix); ok { // under its spare name, the file is still served
		places = slices.Insert(places, 0, stem+paths.SpareSuffix)
	}
	for _, aside := range places {
		if _, statErr := s.Stat(aside, false); !Missing(statErr) || s.Fs.Rename(to, aside, false) != nil {
			continue
		}
		failure := s.Fs.Rename(from, to, false)
		if failure == nil {
			if failure = s.Remove(aside, false); failure == nil {
				return nil
			}
		} else if s.Fs.Rename(aside, to, false) == nil {
			break
		}
		return fmt.Errorf("%s (the old file is now %s)", Cause(failure).Error(), filepath.Base(aside)) // not wrapped: it is no mere refusal
	}
	return err
}

type sftpFile struct {
	afero.File
	fs      Fs
	path    string
	isLog   bool
	seeking sync.Mutex // held while WriteAt has moved the offset
}

// WriteAt seeks and writes, since the library's own writes nothing in v1.15.0 and reports success.
func (f *sftpFile) WriteAt(p []byte, offset int64) (int, error) {
	f.seeking.Lock()
	defer f.seeking.Unlock()
	back, err := borrowOffset(f.File, offset)
	if err != nil {
		return 0, err
	}
	defer back()
	return f.File.Write(p)
}

// Write counts what a failed write has left at the end of a log. The client reports 0 bytes then.
func (f *sftpFile) Write(p []byte) (int, error) {
	n, err := f.File.Write(p)
	if err == nil || n > 0 || !f.isLog {
		return n, err
	}
	start, startErr := f.Seek(0, io.SeekCurrent)
	end, endErr := f.Seek(0, io.SeekEnd)
	if startErr != nil || endErr != nil || end <= start {
		return 0, err
	}
	part := f.readBefore(end, min(end-start, int64(len(p)-1)))
	for !bytes.HasPrefix(p, part) { // another writer's frames may have come first
		part = part[1:]
	}
	return len(part), err
}

// readBefore returns the size bytes before end, or nil.
func (f *sftpFile) readBefore(end, size int64) []byte {
	part := make([]byte, size)
	if _, err := readFullAt(f.File, part, end-size); err == nil {
		return part
	}
	reader, err := f.fs.Open(f.path, Opening{}) // this handle may only write
	if err != nil {
		return nil
	}
	defer reader.Close() //nolint:errcheck // it was only read
	n, _ := reader.ReadAt(part, end-size)
	return part[:n]
}
