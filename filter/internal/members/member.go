// Package members lists, extracts and rescues the members of a tar archive, and reads as little of it as it can.
//
//	parser.go    reads one member's headers after another; header.go and extended.go have their fields
//	window.go    gives the parser the bytes that it asks for; push.go does so for bytes that are written to it
//	index.go     an archive's headers without the data between them, and indexer.go writes those
//	walk.go      the chosen members, from the index or from the archive; selection.go chooses
//	list.go, extract.go and rescue.go use the walk
//
// It parses the headers itself. archive/tar does not tell where a member's stored bytes begin and end,
// and it would link the command to the C library, through os/user. The tests compare the two.
package members

import (
	"io/fs"
	"time"
)

// A Member is one entry of an archive, with its extended headers applied.
type Member struct {
	Name, Link   string
	Type         Type
	Permissions  uint32 // the low twelve bits of a Unix mode
	UID, GID     int64
	User, Group  string
	Size         int64 // of the file, with any holes
	Time         time.Time
	Major, Minor int64 // of a device

	// Sparse says that the stored bytes leave out holes, and so are not the file's contents.
	Sparse bool
	// Offset is where the bytes behind the headers start in the archive.
	Offset int64

	extent
}

// An extent is where a member lies in the archive, and how it was read.
type extent struct {
	// Its headers lie from start to dataStart, and its data and padding from there to end.
	start, dataStart, end int64
	// isGlobal says that it is only a pax header for all later members. Its Name is the archive's label, or empty.
	isGlobal bool
	// hasExtended says that it has extended headers of its own.
	hasExtended bool
	// mayLackExtended says that its name or its link fills the header's field, and was not given in full.
	mayLackExtended bool
	// hasGuessedData says that it is a hard link with data, which shows only in the bytes behind its header.
	hasGuessedData bool
}

func (m *Member) isDevice() bool { return m.Type == Character || m.Type == Block }

// HasContents reports that the Size bytes at Offset are the contents of a file.
func (m *Member) HasContents() bool { return m.Type == File && !m.Sparse }

// A Type is a kind of member. Its text is part of the command's interface.
type Type string

// The types.
const (
	File      Type = "file"
	Directory Type = "directory"
	Symlink   Type = "symlink"
	HardLink  Type = "hardlink"
	Character Type = "character-device"
	Block     Type = "block-device"
	Pipe      Type = "pipe"
	Other     Type = "other" // such as the label of a volume
)

// typeOf returns the type for a header's flag, and whether data may follow such a header.
func typeOf(flag byte) (t Type, hasData bool) {
	switch flag {
	case flagOldFile, flagFile, flagContiguous, flagSparse:
		return File, true
	case flagListedDirectory:
		return Directory, true
	case flagDirectory:
		return Directory, false
	case flagSymlink:
		return Symlink, false
	case flagHardLink:
		return HardLink, false
	case flagCharacter:
		return Character, false
	case flagBlock:
		return Block, false
	case flagPipe:
		return Pipe, false
	}
	return Other, true
}

var typeLetters = map[Type]byte{File: '-', Directory: 'd', Symlink: 'l', HardLink: 'h', Character: 'c', Block: 'b', Pipe: 'p', Other: '?'}

// modeText returns the type and the permissions as tar -tv shows them, such as drwxr-xr-x.
func (m *Member) modeText() []byte {
	text := []byte(fs.FileMode(m.Permissions).Perm().String())
	text[0] = typeLetters[m.Type]
	for _, special := range []struct {
		bit                    uint32
		place                  int
		executable, unrunnable byte
	}{{0o4000, 3, 's', 'S'}, {0o2000, 6, 's', 'S'}, {0o1000, 9, 't', 'T'}} {
		switch {
		case m.Permissions&special.bit == 0:
		case text[special.place] == 'x':
			text[special.place] = special.executable
		default:
			text[special.place] = special.unrunnable
		}
	}
	return text
}
