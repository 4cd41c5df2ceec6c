package members

import (
	"bytes"
	"math"
	"strings"
	"time"

	"github.com/hzip/hzip/internal/tarheader"
)

// sectorSize is the size of a header, which tar calls a block. Data is padded to a multiple of it.
const sectorSize = tarheader.Size

// largestSize keeps sums of sizes and offsets from overflowing.
const largestSize = math.MaxInt64 / 4

func padded(size int64) int64 { return (size + sectorSize - 1) / sectorSize * sectorSize }

// The flags for the types of header.
const (
	flagOldFile    = 0
	flagFile       = '0'
	flagHardLink   = '1'
	flagSymlink    = '2'
	flagCharacter  = '3'
	flagBlock      = '4'
	flagDirectory  = '5'
	flagPipe       = '6'
	flagContiguous = '7'

	flagPax        = 'x' // its data describes the next member
	flagPaxGlobal  = 'g' // or all later ones
	flagPaxSolaris = 'X'

	// These are GNU's.
	flagListedDirectory = 'D' // in an incremental backup, with its entries as data
	flagLongLink        = 'K'
	flagLongName        = 'L'
	flagSparse          = 'S'
)

// flagOffset and magicOffset are where a header has its flag and its format.
const flagOffset, magicOffset = 156, 257

const ustarMagic = "ustar\x00"

// A header is one sector in the layout of v7, ustar or GNU tar.
type header [sectorSize]byte

func (h *header) name() []byte          { return h[0:100] }
func (h *header) mode() []byte          { return h[100:108] }
func (h *header) uid() []byte           { return h[108:116] }
func (h *header) gid() []byte           { return h[116:124] }
func (h *header) size() []byte          { return h[124:136] }
func (h *header) modified() []byte      { return h[136:148] }
func (h *header) flag() byte            { return h[flagOffset] }
func (h *header) link() []byte          { return h[157:257] }
func (h *header) isUstar() bool         { return string(h[magicOffset:][:len(ustarMagic)]) == ustarMagic }
func (h *header) user() []byte          { return h[265:297] }
func (h *header) group() []byte         { return h[297:329] }
func (h *header) major() []byte         { return h[329:337] }
func (h *header) minor() []byte         { return h[337:345] }
func (h *header) prefix() []byte        { return h[345:500] } // in ustar only
func (h *header) sparseSize() []byte    { return h[483:495] } // in GNU's sparse files only
func (h *header) hasSparseMap() bool    { return h.flag() == flagSparse && h[482] != 0 }
func (h *header) sparseMapGoesOn() bool { return h[504] != 0 } // for a sector of that map

func (h *header) isZero() bool { return *h == header{} }

func (h *header) isIntact() bool { return tarheader.IsIntact((*[sectorSize]byte)(h)) }
func (h *header) seal()          { tarheader.Seal((*[sectorSize]byte)(h)) }

// describe fills in m from this header alone. Only a size must be valid, since only that is needed to go on.
func (h *header) describe(m *Member) {
	m.Name = string(text(h.name()))
	if prefix := text(h.prefix()); h.isUstar() && len(prefix) > 0 {
		m.Name = string(prefix) + "/" + m.Name
	}
	m.Link = string(text(h.link()))
	m.Type, _ = typeOf(h.flag())
	m.Permissions = uint32(number(h.mode()) & 0o7777)
	m.UID = number(h.uid())
	m.GID = number(h.gid())
	m.User = string(text(h.user()))
	m.Group = string(text(h.group()))
	m.Time = time.Unix(number(h.modified()), 0)
	if m.isDevice() {
		m.Major = number(h.major())
		m.Minor = number(h.minor())
	}
	m.Sparse = h.flag() == flagSparse
	if m.Sparse {
		m.Size = number(h.sparseSize())
	}
}

// text returns a field up to its first NUL.
func text(field []byte) []byte {
	before, _, _ := bytes.Cut(field, []byte{0})
	return before
}

// number is for a field that is only shown. A bad one gives the digits before its fault.
func number(field []byte) int64 {
	value, _ := tarheader.Number(field)
	return value
}

// isOldDirectory reports a directory as v7 tar marks it.
func isOldDirectory(m *Member) bool { return m.Type == File && strings.HasSuffix(m.Name, "/") }

// isFull reports a field that may hold only the start of a text. Some programs end even that with a NUL.
func isFull(field []byte) bool { return len(text(field)) >= len(field)-1 }
