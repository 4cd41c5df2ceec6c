package basefs

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"unicode/utf16"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/paths"
)

const maxName = 255

// Stat follows links.
func (b *FS) Stat(path string) (*Info, error) {
	info, err := b.describe(b.fs.Stat(path))
	if err == nil && info.mayBePrefix() {
		return b.checkDirectory(path, info)
	}
	return info, err
}

// mayBePrefix reports a directory that an object store has perhaps made up, since a key starts with its name.
func (i *Info) mayBePrefix() bool { return i.IsDir() && i.backend.Has(backend.Objects) }

// Lookup does not follow links, and reports whether the base could have any.
func (b *FS) Lookup(path string) (info *Info, links bool, err error) {
	info, links, err = b.lstat(path)
	if err == nil && info.mayBePrefix() {
		info, err = b.checkDirectory(path, info)
	}
	return info, links, err
}

func (b *FS) lstat(path string) (info *Info, links bool, err error) {
	var raw fs.FileInfo
	direct, hasLstat := b.given.(interface {
		Lstat(string) (fs.FileInfo, error)
	})
	if lstater, ok := b.given.(afero.Lstater); hasLstat && (ok || b.stack.Is(backend.OwnLstat)) {
		links = true
		raw, err = direct.Lstat(path)
	} else if ok {
		raw, links, err = lstater.LstatIfPossible(path)
	} else {
		raw, err = b.fs.Stat(path)
	}
	if err != nil && b.isTooLong(filepath.Base(path), err) {
		err = syscall.ENAMETOOLONG
	}
	if meaning := b.stack.Explain(err); meaning != nil {
		err = fmt.Errorf("%w: %w", meaning, Cause(err))
	}
	info, err = b.describe(raw, err)
	return info, links, err
}

// isTooLong reports that a name has failed for its length. SFTP and Windows have no code for that.
func (b *FS) isTooLong(name string, err error) bool {
	if len(name) <= maxName {
		return false
	}
	if runtime.GOOS == "windows" && b.stack.Has(backend.OnDisk) {
		return len(utf16.Encode([]rune(name))) > maxName
	}
	return b.stack.Has(backend.VagueErrors) || !Missing(err)
}

// A Search looks at the places where one name may be stored, and spares the requests
// that the earlier answers make needless.
type Search struct {
	fs   *FS
	stem string // the name's path without any suffix
	// Links says that a link would have been seen.
	Links bool
	// Thorough lets a directory outrank a compressed object, which takes more requests.
	Thorough bool

	suffixed   *found // the answer for the stem with the suffix, once that has been asked for
	noSuffixed bool   // no key starts with that path
}

// A found is the result of a lookup.
type found struct {
	info *Info
	err  error
}

// Search starts a search for the name at stem.
func (b *FS) Search(stem string) Search { return Search{fs: b, stem: stem} }

// Lookup is like FS.Lookup, for a path that starts with the stem.
func (s *Search) Lookup(path string) (*Info, error) {
	suffixed := s.stem + s.fs.names.Suffix
	// As on the bare store, an object outranks a folder. So the likeliest place is the only one to ask for.
	objectOutranks := path == s.stem && s.fs.stack.Is(backend.WholeObjects) && !s.Thorough
	if s.suffixed == nil && (path == suffixed || objectOutranks) {
		s.suffixed = new(found)
		s.suffixed.info, s.suffixed.err = s.ask(suffixed)
	}
	switch {
	case path == suffixed:
		return s.suffixed.info, s.suffixed.err
	case objectOutranks && s.suffixed.err == nil && !s.suffixed.info.IsDir(), s.noSuffixed && strings.HasPrefix(path, suffixed):
		return nil, syscall.ENOENT
	}
	return s.ask(path)
}

func (s *Search) ask(path string) (*Info, error) {
	b := s.fs
	info, links, err := b.lstat(path)
	s.Links = s.Links || links
	s.noSuffixed = s.noSuffixed || path == s.stem+b.names.Suffix && Missing(err) && b.stack.Is(backend.StatsPrefixes)
	if path == s.stem && Missing(err) && b.stack.HidesLinks && !links {
		link, looked, linkErr := b.hiddenLink(path)
		s.Links = looked
		if link != nil || linkErr != nil {
			return link, linkErr
		}
	}
	switch {
	case err != nil:
		return nil, err
	case info.IsDir() && path != s.stem:
		// If that is a file after all, a second file would be made for its name, or would replace it.
		return b.checkInParent(path, info)
	case info.mayBePrefix():
		return b.checkDirectory(path, info)
	}
	return info, nil
}

// checkDirectory returns info if a directory is really there.
func (b *FS) checkDirectory(path string, info *Info) (*Info, error) {
	if _, name := filepath.Split(path); name == "" || name == "." || name == ".." {
		return info, nil
	}
	if info.backend.Has(backend.StatsFolders) { // it can be asked for the keys under path, unless a wrapper cleans the slash away
		_, err := b.fs.Stat(path + "/")
		if Missing(err) {
			return nil, syscall.ENOENT
		}
		if err != nil || b.stack.IsBare(backend.StatsFolders) {
			return info, err
		}
	}
	entries, err := b.list(path, cmp.Or(info.backend.FewEntries, -1))
	if len(entries) > 0 || Refuses(err) {
		return info, nil
	}
	if err != nil && err != io.EOF {
		return nil, err
	}
	if file, err := b.fs.Stat(path + b.names.Suffix); err == nil && !file.IsDir() {
		return nil, syscall.ENOENT
	}
	// A folder's own key has no time. BasePathFs cleans the slash away, and may so find an object.
	if own, err := b.fs.Stat(path + "/"); err == nil && !own.IsDir() && own.ModTime().IsZero() {
		return info, nil
	}
	return b.checkInParent(path, info)
}

// checkInParent returns info, which describes a directory, unless the listing of its parent disagrees.
func (b *FS) checkInParent(path string, info *Info) (*Info, error) {
	parent, name := filepath.Split(path)
	top := "."
	if info.mayBePrefix() {
		top = "/"
	}
	siblings, err := b.list(cmp.Or(strings.TrimRightFunc(parent, paths.IsSeparator), parent, top), -1)
	at := slices.IndexFunc(siblings, func(i *Info) bool { return i.BaseName == name })
	switch {
	case Refuses(err) || Missing(err):
		return info, nil
	case err != nil && info.backend.Has(backend.StatsFolders) && parent == "": // it is a bucket, and those cannot be listed
		return info, nil
	case err != nil:
		return nil, err
	case at < 0 && info.mayBePrefix():
		return nil, syscall.ENOENT
	case at >= 0 && siblings[at].Bits.IsRegular():
		return nil, backend.ErrUndescribed
	}
	return info, nil
}

// ListedPath returns the path that opens a listed file.
func (b *FS) ListedPath(path string) string {
	if b.stack.Is(backend.KeysLackSlash) {
		return strings.TrimPrefix(path, "/")
	}
	return path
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
