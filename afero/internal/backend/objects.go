package backend

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/hzip/hzip/afero/internal/paths"
)

var (
	// unknownStore stands for a back end whose FileInfo tells nothing. It is used with the most care.
	unknownStore = &backend{traits: Distant, mend: func(inner Fs, base *Base) Fs { return folderKeysFs{inner, base} }}
	// other stands for the remaining back ends, such as archives.
	other = &backend{}
)

// ErrUndescribed reports a failed HEAD request, which afero-s3 turns into a folder.
var ErrUndescribed = errors.New("the store lists the object but does not describe it: check that it may be read, and that its name has no leading slash")

// ErrOnlyAPrefix is Stat's error for a missing name that some key starts with.
var ErrOnlyAPrefix error = &fs.PathError{Op: "stat", Err: syscall.ENOENT}

// An objectsFs checks each folder that an object store reports. The libraries take any name that a key starts with for a folder.
type objectsFs struct {
	Fs
	base *Base
}

func (o objectsFs) Stat(path string, keepLink bool) (*Info, error) {
	info, err := o.Fs.Stat(path, keepLink)
	if err == nil && info.mayBePrefix() {
		if err := o.checkFolder(path, info); err != nil {
			return nil, err
		}
	}
	return info, err
}

func (i *Info) mayBePrefix() bool { return i.IsDir() && i.Can(Distant) && !i.Can(TrueFiles) }

// checkFolder returns nil if a folder is really there. It tries the cheap proofs first.
func (o objectsFs) checkFolder(path string, info *Info) error {
	if _, name := filepath.Split(path); name == "" || name == "." || name == ".." {
		return nil
	}
	if strings.HasSuffix(path, paths.Suffix) || strings.HasSuffix(path, paths.SpareSuffix) { // it is probably an object
		return o.base.CheckInParent(path, info)
	}
	if info.Can(StatsFolders) {
		// The answer is sure, unless a layer has cleaned the slash away.
		if _, err := o.Fs.Stat(path+"/", false); err != nil || o.base.isAlone && o.base.layers == 1 {
			return err
		}
	}
	entries, err := o.base.List(path, cmp.Or(info.backend.fewEntries, -1))
	if len(entries) > 0 || Refuses(err) {
		return nil
	}
	if err != nil && err != io.EOF {
		return err
	}
	if file, err := o.Fs.Stat(path+paths.Suffix, false); err == nil && !file.IsDir() {
		return ErrOnlyAPrefix
	}
	// A folder's own key has no time. BasePathFs cleans the slash away, and may so find an object.
	if own, err := o.Fs.Stat(path+"/", false); err == nil && !own.IsDir() && own.Modified.IsZero() {
		return nil
	}
	return o.base.CheckInParent(path, info)
}

// CheckInParent returns nil unless the listing of its parent shows that a folder is missing, or is a file.
func (b *Base) CheckInParent(path string, folder *Info) error {
	parent, name := filepath.Split(path)
	top := "."
	if folder.mayBePrefix() {
		top = "/"
	}
	siblings, err := b.List(cmp.Or(strings.TrimRightFunc(parent, paths.IsSeparator), parent, top), -1)
	at := slices.IndexFunc(siblings, func(i *Info) bool { return i.BaseName == name })
	mayBeBucket := folder.Can(StatsFolders) && parent == "" // buckets cannot be listed
	switch {
	case Refuses(err) || Missing(err) || err != nil && mayBeBucket:
		return nil
	case err != nil:
		return err
	case at < 0 && folder.mayBePrefix():
		return ErrOnlyAPrefix
	case at >= 0 && siblings[at].Bits.IsRegular():
		return ErrUndescribed
	}
	return nil
}

// A folderKeysFs mends a store whose Remove leaves the key that stands for an empty folder.
type folderKeysFs struct {
	Fs
	base *Base
}

func (f folderKeysFs) Remove(path string, isDir bool) error {
	if err := f.Fs.Remove(path, isDir); err != nil || !isDir {
		return err
	}
	if err := f.RemoveAll(path); err != nil && !Missing(err) {
		return err
	}
	if left, _ := f.base.List(path, -1); len(left) > 0 { // a server may hide empty folders
		return syscall.ENOTEMPTY
	}
	return nil
}
