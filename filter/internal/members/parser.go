package members

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/hzip/hzip/internal/tarheader"
)

// A formatError says that the bytes are not those of a whole tar archive. Other errors come from reading them.
type formatError string

func (e formatError) Error() string { return string(e) }

const errNotTar formatError = "the data is not a tar archive"

// errTrailingData ends an archive after which more than zeros follow. The parser stands at that data.
var errTrailingData = errors.New("data follows the end of the tar archive")

// A parser reads the headers of an archive, or of its index. It never reads a member's data.
type parser struct {
	in *window
	// isIndex says that the members' data is missing from in. omitted is how much of that has been passed.
	isIndex bool
	omitted int64
	// ignoresZeros reads on past the mark that ends an archive.
	ignoresZeros bool
	// onlyMeasures leaves out all of a member but its size and its extent.
	onlyMeasures bool
	// headers gets the bytes of all headers, unless it is nil.
	headers io.Writer

	offset int64 // of the next byte, in the archive
	// global is for all later members, and local for the current one.
	global, local overrides

	header      header // the last one that was read
	headerStart int64
	member      Member
	lastName    string // of the last whole member, for errors
}

// next returns the next member, which is valid until the next call. The last error is io.EOF or errTrailingData.
func (p *parser) next() (*Member, error) {
	if err := p.findHeader(); err != nil {
		return nil, err
	}
	m := &p.member
	*m = Member{extent: extent{start: p.offset}}
	local := &p.local
	*local = p.global
	local.label = ""
	for {
		if err := p.readHeader(); err != nil {
			return nil, err
		}
		if !isExtended(p.header.flag()) {
			return m, p.readMember(m, local)
		}
		if err := p.readExtended(local); err != nil {
			return nil, err
		}
		if p.header.flag() == flagPaxGlobal && !m.hasExtended {
			p.describeGlobal(m, local.label)
			return m, nil
		}
		m.hasExtended = true
	}
}

// findHeader passes any zeros before the next member. An archive may end with any number of sectors of those, even none.
func (p *parser) findHeader() error {
	start := p.offset
	hasMore, err := p.passZeros()
	zeros := p.offset - start
	switch {
	case err != nil:
		return err
	case !hasMore:
		left := p.in.archive.Size() + p.omitted - start
		if left >= sectorSize || left == 0 && start > 0 {
			return io.EOF
		}
		return p.cutShort()
	case zeros == 0 || p.ignoresZeros:
		return nil
	case zeros == sectorSize: // a single sector of zeros is a header that has been wiped
		p.headerStart = start
		return p.badHeader()
	}
	return errTrailingData
}

// passZeros goes on to the next sector that has other bytes, and reports whether there is one.
func (p *parser) passZeros() (bool, error) {
	var zeros header
	for {
		sector, err := p.peek(sectorSize)
		if err != nil || len(sector) == 0 {
			return false, err
		}
		if string(sector) != string(zeros[:len(sector)]) {
			return true, nil
		}
		p.offset += int64(len(sector))
	}
}

func (p *parser) readHeader() error {
	p.headerStart = p.offset
	sector, err := p.take(sectorSize)
	if err != nil {
		return err
	}
	p.header = header(sector)
	if !p.header.isIntact() {
		return p.badHeader()
	}
	return nil
}

func (p *parser) describeGlobal(m *Member, label string) {
	m.Name = label
	m.Type = Other
	m.Time = time.Unix(number(p.header.modified()), 0)
	m.Offset = p.offset
	m.dataStart = p.offset
	m.end = p.offset
	m.isGlobal = true
}

// readMember follows a member's own header. It leaves the parser behind the data.
func (p *parser) readMember(m *Member, local *overrides) error {
	h := &p.header
	stored, err := p.storedSize(local)
	if err != nil {
		return err
	}
	m.Size = stored
	m.Offset = p.offset
	if !p.onlyMeasures {
		p.describe(m, local)
	}
	m.hasGuessedData = h.flag() == flagHardLink && stored > 0 && !local.size.isSet
	for goesOn := h.hasSparseMap(); goesOn; {
		sector, err := p.take(sectorSize)
		if err != nil {
			return err
		}
		goesOn = (*header)(sector).sparseMapGoesOn()
	}
	m.dataStart = p.offset
	p.offset += padded(stored)
	if p.isIndex {
		p.omitted += padded(stored)
	}
	m.end = p.offset
	p.lastName = m.Name
	return nil
}

func (p *parser) describe(m *Member, local *overrides) {
	h := &p.header
	h.describe(m)
	local.applyTo(m)
	if isOldDirectory(m) {
		m.Type = Directory
	}
	m.mayLackExtended = isFull(h.name()) && local.name == "" || isFull(h.link()) && local.link == ""
}

// storedSize returns how much data follows the header.
func (p *parser) storedSize(local *overrides) (int64, error) {
	kind, hasData := typeOf(p.header.flag())
	if !hasData && kind != HardLink {
		return 0, nil
	}
	size, ok := tarheader.Number(p.header.size())
	if local.size.isSet {
		size, ok = local.size.value, true
	} else if kind == HardLink {
		// In pax a link may carry data. But many programs store the size of its target, and no data.
		if !ok || size <= 0 {
			return 0, nil
		}
		if next, err := p.peek(sectorSize); len(next) < sectorSize || (*header)(next).isZero() || (*header)(next).isIntact() {
			return 0, err
		}
	}
	if !ok || size < 0 || size > largestSize-p.offset {
		return 0, p.badHeader()
	}
	return size, nil
}

// peek returns the next n bytes, or fewer at the end of the archive. They are valid until the next read.
func (p *parser) peek(n int) ([]byte, error) { return p.in.bytes(p.offset-p.omitted, n) }

func (p *parser) peekExactly(n int) ([]byte, error) {
	data, err := p.peek(n)
	if err == nil && len(data) < n {
		err = p.cutShort()
	}
	return data, err
}

// take reads the next n bytes of the headers.
func (p *parser) take(n int) ([]byte, error) {
	data, err := p.peekExactly(n)
	if err != nil {
		return nil, err
	}
	p.offset += int64(n)
	if p.headers != nil {
		_, err = p.headers.Write(data)
	}
	return data, err
}

// pass is take for any number of bytes that the parser has no use for.
func (p *parser) pass(n int64) (err error) {
	const piece = 64 << 10
	for ; n > 0 && err == nil; n -= piece {
		_, err = p.take(int(min(n, piece)))
	}
	return err
}

func (p *parser) cutShort() error {
	switch {
	case p.offset < sectorSize:
		return errNotTar
	case p.lastName == "":
		return formatError("the tar archive is cut short before its first member")
	}
	return formatError("the tar archive is cut short, in or after the member " + Escape(p.lastName))
}

func (p *parser) badHeader() error {
	if p.headerStart == 0 {
		return errNotTar
	}
	return formatError(fmt.Sprintf("the tar header at byte %d of the archive is damaged", p.headerStart))
}
