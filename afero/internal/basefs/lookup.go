package basefs

import (
	"cmp"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/afero"
)

const maxName = 255

// Stat follows links.
func (b *FS) Stat(path string) (*Info, error) {
	info, err := b.describe(b.fs.Stat(path))
	if err == nil && info.IsDir() && info.kind >= opaque && info.kind != gcs && !b.isDirectory(path, info) {
		return nil, syscall.ENOENT
	}
	return info, err
}

// Lookup does not follow links, and reports whether the base could have any.
func (b *FS) Lookup(path string) (info *Info, links bool, err error) {
	lstater, ok := b.fs.(afero.Lstater)
	if direct, has := b.fs.(interface {
		Lstat(string) (fs.FileInfo, error)
	}); ok && has { // sftpfs's LstatIfPossible asks twice for a missing file
		links = true
		info, err = b.describe(direct.Lstat(path))
	} else if ok && kind(b.kind.Load()) < opaque {
		var raw fs.FileInfo
		raw, links, err = lstater.LstatIfPossible(path)
		if info, err = b.describe(raw, err); err == nil && info.kind >= opaque {
			info, err = b.Stat(path)
		}
	} else {
		info, err = b.Stat(path)
	}
	if Missing(err) && b.cache.Load() { // which hides links, and ours lead nowhere without a suffix
		if link, linkErr := b.describe(os.Lstat(b.onDisk(path))); linkErr == nil && link.Bits&fs.ModeSymlink != 0 {
			return link, true, nil
		}
	}
	if err != nil && len(filepath.Base(path)) > maxName && (b.is(sftp) || !Missing(err)) {
		err = syscall.ENAMETOOLONG // SFTP has no code for it
	}
	return info, links, err
}

// isDirectory checks what S3 says of any name that a key merely starts with.
func (b *FS) isDirectory(path string, info *Info) bool {
	parent, name := filepath.Split(path)
	if name == "" || name == "." || name == ".." {
		return true
	}
	some := -1 // gcsfs panics if it has fewer entries than were asked for
	if info.kind == s3 {
		some = 2 // the first key may be the directory's own
	}
	if entries, err := b.list(path, some); len(entries) > 0 || err != nil && err != io.EOF {
		return true
	}
	if file, err := b.fs.Stat(path + b.names.Suffix); err == nil && !file.IsDir() {
		return false
	}
	if own, err := b.fs.Stat(path + "/"); err == nil && !own.IsDir() {
		return true // it has a key of its own, which BasePathFs gives no way to ask for
	}
	siblings, err := b.list(cmp.Or(strings.TrimSuffix(parent, separator), separator), -1)
	return err != nil || slices.ContainsFunc(siblings, func(i *Info) bool { return i.BaseName == name })
}

func (b *FS) list(path string, count int) ([]*Info, error) {
	dir, err := b.OpenDir(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close() //nolint:errcheck // it was only read
	return dir.list(count)
}

// List returns all entries of a directory.
func (b *FS) List(path string) ([]*Info, error) { return b.list(path, -1) }

// OpenDir opens a directory.
func (b *FS) OpenDir(path string) (*Plain, error) { return b.plain(nil, os.O_RDONLY)(b.fs.Open(path)) }

// List returns all entries of an open directory, once.
func (p *Plain) List() ([]*Info, error) { return p.list(-1) }

func (p *Plain) list(count int) ([]*Info, error) {
	raw, err := p.Readdir(count)
	infos := make([]*Info, len(raw))
	for i := range raw {
		infos[i], _ = p.fs.describe(raw[i], nil) // it only passes errors on
	}
	return infos, err
}
