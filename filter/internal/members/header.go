package members

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"time"
)

// recordSize is the size of a header. Data is padded to a multiple of it.
const recordSize = 512

// largestSize keeps sums of sizes and offsets from overflowing.
const largestSize = math.MaxInt64 / 4

func padded(size int64) int64 { return (size + recordSize - 1) / recordSize * recordSize }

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

// A header is one record in the layout of v7, ustar or GNU tar.
type header [recordSize]byte

func (h *header) name() []byte          { return h[0:100] }
func (h *header) mode() []byte          { return h[100:108] }
func (h *header) uid() []byte           { return h[108:116] }
func (h *header) gid() []byte           { return h[116:124] }
func (h *header) size() []byte          { return h[124:136] }
func (h *header) modified() []byte      { return h[136:148] }
func (h *header) checksum() []byte      { return h[148:156] }
func (h *header) flag() byte            { return h[flagOffset] }
func (h *header) link() []byte          { return h[157:257] }
func (h *header) isUstar() bool         { return string(h[magicOffset:][:len(ustarMagic)]) == ustarMagic }
func (h *header) user() []byte          { return h[265:297] }
func (h *header) group() []byte         { return h[297:329] }
func (h *header) prefix() []byte        { return h[345:500] } // in ustar only
func (h *header) sparseSize() []byte    { return h[483:495] } // in GNU's sparse files only
func (h *header) hasSparseMap() bool    { return h.flag() == flagSparse && h[482] != 0 }
func (h *header) sparseMapGoesOn() bool { return h[504] != 0 } // for a record of that map

func (h *header) isZero() bool { return *h == header{} }

// isIntact verifies the checksum, which is the sum of the bytes with spaces in its own place.
func (h *header) isIntact() bool {
	want, ok := number(h.checksum())
	if !ok {
		return false
	}
	sum := h.sum()
	for _, b := range h.checksum() {
		sum += ' ' - int64(b)
	}
	if sum == want {
		return true
	}
	for _, b := range h { // some old programs add signed bytes
		if b > math.MaxInt8 {
			sum -= 256
		}
	}
	return sum == want
}

// sum adds the bytes up in four lanes of 16 bits, which a record cannot overflow.
func (h *header) sum() int64 {
	const evenBytes = 0x00ff00ff00ff00ff
	var lanes uint64
	for i := 0; i < recordSize; i += 8 {
		word := binary.LittleEndian.Uint64(h[i:])
		lanes += word&evenBytes + word>>8&evenBytes
	}
	return int64(lanes&0xffff + lanes>>16&0xffff + lanes>>32&0xffff + lanes>>48)
}

// seal sets the checksum.
func (h *header) seal() {
	copy(h.checksum(), "        ")
	copy(h.checksum(), fmt.Sprintf("%06o\x00", h.sum()))
}

// describe fills in m from this header alone. Only a size must be valid, since only that is needed to go on.
func (h *header) describe(m *Member) {
	mode, _ := number(h.mode())
	seconds, _ := number(h.modified())
	m.Name = string(text(h.name()))
	if prefix := text(h.prefix()); h.isUstar() && len(prefix) > 0 {
		m.Name = string(prefix) + "/" + m.Name
	}
	m.Link = string(text(h.link()))
	m.Type, _ = typeOf(h.flag())
	m.Permissions = uint32(mode & 0o7777)
	m.UID, _ = number(h.uid())
	m.GID, _ = number(h.gid())
	m.User = reuse(m.User, text(h.user()))
	m.Group = reuse(m.Group, text(h.group()))
	m.Time = time.Unix(seconds, 0)
	m.Sparse = h.flag() == flagSparse
	if m.Sparse {
		m.Size, _ = number(h.sparseSize())
	}
}

// reuse saves an allocation where a field is the same as in the last member.
func reuse(last string, field []byte) string {
	if last == string(field) {
		return last
	}
	return string(field)
}

// text returns a field up to its first NUL.
func text(field []byte) []byte {
	before, _, _ := bytes.Cut(field, []byte{0})
	return before
}

// number parses a field of octal digits, or in GNU's binary form.
func number(field []byte) (value int64, ok bool) {
	const binaryMark = 0x80
	if field[0]&binaryMark != 0 {
		return binaryNumber(field)
	}
	for len(field) > 0 && (field[0] == ' ' || field[0] == 0) {
		field = field[1:]
	}
	for _, digit := range field {
		if digit < '0' || digit > '7' {
			return value, digit == 0 || digit == ' '
		}
		value = value*8 + int64(digit-'0')
	}
	return value, true
}

// binaryNumber parses a big-endian number in two's complement, whose top bit is only a mark.
func binaryNumber(field []byte) (value int64, ok bool) {
	value = int64(int8(field[0]<<1) >> 1)
	for _, b := range field[1:] {
		if value<<8>>8 != value {
			return 0, false
		}
		value = value<<8 | int64(b)
	}
	return value, true
}

// isOldDirectory reports a directory as v7 tar marks it.
func isOldDirectory(m *Member) bool { return m.Type == File && strings.HasSuffix(m.Name, "/") }
