// Package members steps through a tar archive from header to header, and reads as little of the rest as it can.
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
	Name, Link  string
	Type        Type
	Permissions uint32 // the low twelve bits of a Unix mode
	UID, GID    int64
	User, Group string
	Size        int64 // of the file, with any holes
	Time        time.Time

	// Sparse says that the stored bytes leave out holes, and so are not the file's contents.
	Sparse bool
	// Offset is where the bytes behind the headers start in the archive.
	Offset int64
}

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
