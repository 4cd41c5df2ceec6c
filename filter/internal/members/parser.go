package members

import (
	"errors"
	"fmt"
	"io"
)

// largestHeaders bounds the memory for one member's headers. A pax header can hold the whole map of a sparse file.
const largestHeaders = 16 << 20

// errNotTar reports data whose first record is no header.
var errNotTar = errors.New("the data is not a tar archive")

// A visitor is told of each member, and says where its stored bytes go: headers, data and padding.
// It returns a nil writer to skip them. The member is valid only during the call.
type visitor func(*Member) (io.Writer, error)

// A parser is written the bytes of an archive in order. It needs none of a skipped member's data.
type parser struct {
	visit visitor
	// globals gets each global header, as it applies to all later members. It may be nil.
	globals io.Writer

	offset int64 // of the next byte to be written
	ended  bool  // the mark at the end of the archive has been met
	// denseStart is the end of the last large member that was skipped.
	denseStart int64

	// The bytes before dataEnd are a member's data. They go to out, unless that is nil.
	dataEnd int64
	out     io.Writer

	// Behind the data, headers gathers bytes until it has needed of them. Then step is called.
	headers []byte
	needed  int
	step    func(*parser) error

	last          int // where the latest header starts in headers
	global, local overrides
	member        Member
	stored        int64 // the size of the member's data
	inSparseMap   bool
}

func newParser(visit visitor, globals io.Writer) *parser {
	p := &parser{visit: visit, globals: globals}
	p.expectMember()
	return p
}

func (p *parser) Write(data []byte) (int, error) {
	rest := data
	for len(rest) > 0 && !p.ended {
		n, err := p.take(rest)
		if err != nil {
			return len(data) - len(rest), err
		}
		rest = rest[n:]
	}
	return len(data), nil
}

// take uses the bytes up to the end of the data or of the header that is being read.
func (p *parser) take(data []byte) (n int, err error) {
	if p.offset < p.dataEnd {
		n = int(min(int64(len(data)), p.dataEnd-p.offset))
		p.offset += int64(n)
		if p.out != nil {
			_, err = p.out.Write(data[:n])
		}
		return n, err
	}
	n = min(len(data), p.needed-len(p.headers))
	p.offset += int64(n)
	p.headers = append(p.headers, data[:n]...)
	for len(p.headers) == p.needed && err == nil && !p.ended { // an extended header may be empty
		err = p.step(p)
	}
	return n, err
}

// needs returns the range of the archive that has to be read next.
func (p *parser) needs() (start, end int64) {
	start = max(p.offset, p.dataEnd)
	end = start + int64(p.needed-len(p.headers))
	if p.out != nil {
		start = p.offset
	}
	return start, end
}

func (p *parser) expect(n int, step func(*parser) error) {
	p.needed = len(p.headers) + n
	p.step = step
}

func (p *parser) expectMember() {
	p.headers = p.headers[:0]
	p.local = p.global
	p.expect(recordSize, (*parser).readHeader)
}

// lastRecord returns the record that has just been gathered.
func (p *parser) lastRecord() *header { return (*header)(p.headers[len(p.headers)-recordSize:]) }

func (p *parser) readHeader() error {
	h := p.lastRecord()
	p.last = len(p.headers) - recordSize
	switch {
	case h.isZero() && p.last == 0:
		p.expect(recordSize, (*parser).readEnd)
		return nil
	case !h.isIntact():
		return p.badHeader()
	case !isExtended(h.flag()):
		return p.readMember(h)
	}
	size, ok := number(h.size())
	switch {
	case !ok || size < 0:
		return p.badHeader()
	case size > int64(largestHeaders-len(p.headers)):
		return fmt.Errorf("the headers of a tar member exceed %d MiB at byte %d of the archive", largestHeaders>>20, p.offset)
	}
	p.expect(int(padded(size)), (*parser).readExtended)
	return nil
}

func (p *parser) readExtended() error {
	h := (*header)(p.headers[p.last:])
	size, _ := number(h.size()) // readHeader has checked it
	data := p.headers[p.last+recordSize:][:size]
	if !p.local.read(h.flag(), data) {
		return p.badHeader()
	}
	if h.flag() == flagPaxGlobal {
		p.global.read(h.flag(), data)
		if p.globals != nil {
			if _, err := p.globals.Write(p.headers[p.last:]); err != nil {
				return err
			}
		}
		p.headers = p.headers[:p.last]
	}
	p.expect(recordSize, (*parser).readHeader)
	return nil
}

func (p *parser) readMember(h *header) (err error) {
	var ok bool
	if p.stored, ok = p.local.storedSize(h); !ok {
		return p.badHeader()
	}
	m := &p.member
	m.Size = p.stored
	m.Offset = p.offset
	h.describe(m)
	p.local.applyTo(m)
	if isOldDirectory(m) {
		m.Type = Directory
	}
	if p.out, err = p.visit(m); err != nil {
		return err
	}
	return p.passHeaders(h.hasSparseMap())
}

func (p *parser) readSparseMap() error { return p.passHeaders(p.lastRecord().sparseMapGoesOn()) }

// passHeaders hands on what has been gathered. Next comes a record of a sparse map, or the data.
func (p *parser) passHeaders(mapFollows bool) (err error) {
	if p.out != nil {
		_, err = p.out.Write(p.headers)
	}
	p.expectMember()
	if mapFollows {
		p.step = (*parser).readSparseMap
	} else {
		p.dataEnd = p.offset + padded(p.stored)
	}
	p.inSparseMap = mapFollows
	if p.out == nil && p.stored >= largeMember {
		p.denseStart = p.dataEnd
	}
	return err
}

// isCopying reports that only a part of a member has been handed on.
func (p *parser) isCopying() bool { return p.out != nil && (p.offset < p.dataEnd || p.inSparseMap) }

// readEnd takes the record behind one of zeros. If more follows there, the zeros were a header once.
func (p *parser) readEnd() error {
	if !p.lastRecord().isZero() {
		return p.badHeader()
	}
	p.ended = true
	return nil
}

// finish is called when the bytes have run out before the end.
func (p *parser) finish() error {
	switch {
	case len(p.headers) == recordSize && p.lastRecord().isZero():
		return nil // some programs end an archive with one record of zeros
	case p.offset < recordSize:
		return errNotTar
	case p.member.Name == "":
		return errors.New("the tar archive is cut short before its first member")
	}
	return fmt.Errorf("the tar archive is cut short, in or after the member %s", Escape(p.member.Name))
}

func (p *parser) badHeader() error {
	start := p.offset - int64(len(p.headers)-p.last)
	if start == 0 {
		return errNotTar
	}
	return fmt.Errorf("the tar header at byte %d of the archive is damaged", start)
}
