// Package backend turns any afero.Fs into an [Fs] that behaves, and says what its files can do.
//
// Each back end has a file here, with its [Traits] and a wrapper that mends its faults.
// A back end without such a file is treated as an unknown object store.
package backend

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"time"
)

// An Fs is a base whose faults are mended. A back end's wrapper embeds one, and overrides what that back end gets wrong.
type Fs interface {
	// Open keeps the mode of a file that exists. With O_EXCL, a name that is taken gives fs.ErrExist.
	Open(path string, how Opening) (*Handle, error)
	// Stat never makes up a folder. With keepLink it describes a link itself, if the base can.
	Stat(path string, keepLink bool) (*Info, error)
	// Remove removes a file or an empty folder.
	Remove(path string, isDir bool) error
	// RemoveAll may leave entries, or the folder, without an error.
	RemoveAll(path string) error
	// Rename replaces the file at to, if replaces says that there is one.
	Rename(from, to string, replaces bool) error
	// ListedPath returns the path that opens a file which a listing has shown at path.
	ListedPath(path string) string
}

// An Opening is how a file is asked for.
type Opening struct {
	Flag     int
	Perm     fs.FileMode
	ByCreate bool  // use the Create method, which on SFTP and S3 differs from OpenFile with the same flags
	Found    *Info // the file, if it exists and has been looked up
	// Stored says that the file is a compressed one. Its reader uses only ReadAt, and its writer seeks before it appends.
	Stored bool
}

// Has reports that the opening has all of the flags.
func (o Opening) Has(flags int) bool { return o.Flag&flags == flags }
func (o Opening) Reads() bool        { return !o.Has(os.O_WRONLY) }
func (o Opening) Writes() bool       { return o.Has(os.O_WRONLY) || o.Has(os.O_RDWR) }
func (o Opening) Exclusive() bool    { return o.Has(os.O_CREATE | os.O_EXCL) }

// Traits say what a file's back end, and the layers above it, can do. testfs.CheckTraits has a trial for each.
type Traits uint32

const (
	OnDisk              Traits = 1 << iota // the operating system holds the file
	InProcess                              // no other process can see it
	Distant                                // each call is probably a request over a network
	TrueFiles                              // it has a true mode and owner, and an open handle sees what others append
	HasLinks                               // its folder can hold symbolic links
	ReadsAt                                // ReadAt leaves the offset alone, and is safe beyond the end
	RenameKeepsSettings                    // a file that is renamed over it can have all its settings
	WholeObjects                           // a write shows at Close, and is durable then
	Uploads                                // an overwrite leaves the old contents until Close
	StatsPrefixes                          // the library's Stat finds every name that a key starts with
	StatsFolders                           // with a slash after the name, it finds only a true folder

	// These traits depend on all layers.

	ReadsBack      // a handle is known to read what it has just written
	AppendsInPlace // no layer is known to copy a file for an append
	Uncached       // what is read is the file, and not a cache's copy

	// Only a Handle has these traits.

	WritesAtOnce // it is known to pass each write on at once
	StaysOpen    // it does that, and does not keep the file from being renamed or removed

	AllTraits Traits = 1<<iota - 1
)

// Can reports that t has all the given traits.
func (t Traits) Can(traits Traits) bool { return t&traits == traits }

// A backend is a family of bases that behave alike.
type backend struct {
	name      string // as its afero.Fs gives it
	traits    Traits
	recognize func(fs.FileInfo) (Identity, bool) // reports whether a FileInfo is one of its own
	mend      func(inner Fs, base *Base) Fs

	key        func(path string) string // returns one spelling for all paths to one place. The default is to clean the path
	timeStep   time.Duration            // file times are multiples of it
	fewEntries int                      // how many entries to ask for, to learn whether a folder has any. The default is all
}

// backends has memory before disk, since MemMapFs makes up a system's Stat_t.
var backends = []*backend{memory, disk, sftp, s3, gcs}

// Refuses reports an error that forbids a call, whichever way it is made.
func Refuses(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

// Missing reports that there is no such file.
func Missing(err error) bool { return errors.Is(err, fs.ErrNotExist) }

// Unsupported reports an error that may only mean that the base cannot do a thing in the way that was asked.
func Unsupported(err error) bool {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno == syscall.EINVAL || errors.Is(errno, errors.ErrUnsupported)
	}
	return err != nil && !Refuses(err) && !Missing(err) && !errors.Is(err, fs.ErrExist)
}

// Cause strips the base's own file names from err.
func Cause(err error) error {
	for {
		switch e := err.(type) { //nolint:errorlint // other wrappers have something to say
		case *fs.PathError:
			err = e.Err
		case *os.LinkError:
			err = e.Err
		default:
			return err
		}
	}
}
