package members

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
)

// outputBuffer gathers small members into one write.
const outputBuffer = 64 << 10

// Extract writes a tar of the chosen members. A hard link whose target is not among them is left out. If
// the archive is cut or damaged, the output is visibly cut too. It reports whether it has written any member.
func Extract(out io.Writer, t Tar, r Request) (hasMembers bool, err error) {
	e := newExtraction(out, newWalk(t, r))
	return e.run(e.copyMember)
}

// An extraction is a walk that writes a tar.
type extraction struct {
	*walk
	out        *bufio.Writer // which keeps its first error for every later call
	hasMembers bool
	isInMember bool // only a part of one has been written
}

func newExtraction(out io.Writer, w *walk) *extraction {
	return &extraction{walk: w, out: bufio.NewWriterSize(out, outputBuffer)}
}

func (e *extraction) run(visit func(*Member) error) (hasMembers bool, err error) {
	e.keepHeaders()
	defer e.headers.Close()
	err = e.each(visit)
	switch {
	case err == nil:
		_, _ = e.out.Write(make([]byte, 2*sectorSize))
		err = e.chosen.missing()
	case e.hasMembers && !e.isInMember:
		_, _ = e.out.Write(unfinishedHeader())
	}
	return e.hasMembers, cmp.Or(e.out.Flush(), err)
}

func (e *extraction) copyMember(m *Member) error {
	if m.isGlobal {
		return e.copyHeaders()
	}
	if m.Type == HardLink && !e.chosen.hasTargetOf(m) { // tar would link it to whatever has that name on the disk
		e.Fail(errNeedsTarget(m))
		return nil
	}
	if err := e.open(m); err != nil {
		return err
	}
	e.hasMembers = true
	e.isInMember = true
	if err := e.copyHeaders(); err != nil {
		return err
	}
	written, err := e.own.in.writeRange(e.out, m.dataStart, m.end-m.dataStart)
	if err == nil && written < m.end-m.dataStart {
		err = e.own.cutShort()
	}
	e.isInMember = err != nil
	return err
}

func (e *extraction) copyHeaders() error {
	_, err := e.out.ReadFrom(e.headers.Contents())
	return err
}

// unfinishedHeader returns a pax header without its data. GNU tar takes an archive that ends between
// two members for complete, but not one that ends so.
func unfinishedHeader() []byte {
	var h header
	copy(h.name(), "cut")
	copy(h.size(), fmt.Sprintf("%011o", sectorSize))
	h[flagOffset] = flagPax
	copy(h[magicOffset:], ustarMagic+"00")
	h.seal()
	return h[:]
}
