// Package backend says what each kind of base can do, and works out which kinds a given base is made of.
// Package basefs asks only for these traits, and knows no back end by name.
//
// To add a back end, write one file that registers it, as s3.go does, and try it with testfs.CheckTraits.
// One that is not registered is treated as [Store].
package backend

import (
	"io/fs"
	"time"

	"github.com/spf13/afero"
)

// Traits are a set of facts about a back end.
type Traits uint32

// What a back end is.
const (
	OnDisk    Traits = 1 << iota // its files are the operating system's
	InProcess                    // no other process sees its files. It makes missing folders, and reads a file's size without a lock
	Distant                      // each call is probably a request over a network
	// Objects have no identity, owner or true mode. A handle stays with the object that it has opened,
	// each ReadAt starts a download, and Stat may make up a folder.
	Objects
	WholeObjects // an append copies the object, which is durable once it is closed
	UploadsOnly  // opening an object for writing starts an upload, which replaces it at Close

	// What it does well.

	ShowsOwners         // it shows a file's true mode and owner, and an open handle sees what others append
	HasLinks            // it can hold symbolic links
	OwnLstat            // its method Lstat is cheaper than LstatIfPossible
	ReadsBack           // a handle reads what it has just written. afero's own types need not say so
	ReadsAt             // ReadAt leaves the offset alone, and is safe beyond the end
	RenameKeepsSettings // a file that is renamed over another can have all that one's settings
	SeekReportsErrors   // a Seek whose request has failed never returns nil
	StatsPrefixes       // Stat finds something for every name that a key starts with
	StatsFolders        // Stat of a name with a slash at its end finds only a true folder

	// What it gets wrong.

	IgnoresAppend   // O_APPEND does not keep the offset at the end
	LosesWriteAt    // WriteAt may write nothing, and report success
	LosesShortCount // a write that was done in part may report 0 bytes
	ChmodsAtOpen    // OpenFile applies its mode to any file, and returns the open file beside an error from that
	CreatesOnly     // only Create is sure to make a file
	VagueErrors     // there is no error code for a name that is taken or too long
	RenameKeepsOld  // Rename may refuse to replace a file
	KeepsFolderKey  // Remove leaves the key that stands for an empty folder
	KeysLackSlash   // "/a" is another key than "a", though a listing of "/" shows that
)

// A Backend is a family of bases that behave alike. A nil one is not known, and has no traits.
type Backend struct {
	Name   string // as its afero.Fs gives it
	Traits Traits
	// Recognize reports whether a FileInfo is one of its own.
	Recognize func(fs.FileInfo) (Identity, bool)

	// The rest may be left out.

	MaxWrite int           // the most bytes that another program's append cannot split
	TimeStep time.Duration // file times are multiples of it
	// FewEntries is how many entries to ask for, to learn whether a folder has any. Without it, all are read.
	FewEntries int
	// Key returns one spelling for all paths that lead to one place.
	Key func(path string) string
	// Mend returns a base without this back end's faults. isAlone says that every handle ends in it.
	Mend func(base afero.Fs, isAlone bool) afero.Fs
	// MendHandle does so for a handle that is given to the caller.
	MendHandle func(file afero.File, flag int) afero.File
	// Explain returns what the error of a failed Stat means, or nil.
	Explain func(err error) error
}

// Has reports that the back end has any of the traits.
func (b *Backend) Has(traits Traits) bool { return b != nil && b.Traits&traits != 0 }

var (
	// Store stands for a back end whose FileInfo tells nothing. It is used with the most care.
	Store = &Backend{Traits: Distant | Objects | KeepsFolderKey}
	// other stands for the remaining ones, such as archives.
	other = &Backend{}

	registered []*Backend
)

func register(b *Backend) { registered = append(registered, b) }

func named(name string) *Backend {
	for _, b := range registered {
		if b.Name == name {
			return b
		}
	}
	return nil
}

func recognize(info fs.FileInfo) (*Backend, Identity) {
	for _, b := range registered {
		if identity, ok := b.Recognize(info); ok {
			return b, identity
		}
	}
	if !hasSystemInfo(info) {
		return Store, Identity{}
	}
	return other, Identity{}
}

// An Identity is what a back end tells of a file beyond an fs.FileInfo.
type Identity struct {
	ID       ID
	Links    uint64 // on a disk
	UID, GID int
}

// An ID tells files apart. It is zero on the back ends that cannot.
type ID struct {
	device, inode uint64
	memoryFile
}
