package members

import (
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"math"
	"regexp"
	"sort"

	"github.com/hzip/hzip/codec"
)

// Rescue is Extract for a damaged stream. It writes a valid tar of the chosen members that are intact, and tells
// r.Fail of each other one. It reads the stream twice, since a member must be known to be whole before it is written.
func Rescue(out io.Writer, stored *io.SectionReader, r Request) (hasMembers bool, err error) {
	var found gaps
	readAll := func(w io.Writer, report func(codec.Gap)) error {
		return codec.Recover(w, io.NewSectionReader(stored, 0, stored.Size()), report)
	}
	if err := readAll(&found, found.add); err != nil {
		return false, err
	}
	if found.hasDamage {
		r.Fail(fmt.Errorf("the archive is damaged, first at byte %d", found.firstDamage))
	}
	t := Tar{Index: FindIndex(stored)}
	if t.Index != nil && t.Index.PlainSize != found.plainSize { // its place does not matter, as stored bytes may have been dropped
		t.Index = nil
	}
	plain := newPusher(func(archive Archive) (err error) {
		t.Archive = archive
		rescue := &rescue{extraction: newExtraction(out, newWalk(t, r)), gaps: found, ahead: found.list, written: map[uint64]bool{}}
		rescue.step = rescue.stepOverGaps
		rescue.hasOpened = true // the stream cannot be read again without its index
		hasMembers, err = rescue.run(rescue.copyIfIntact)
		return err
	})
	if err = readAll(plain, func(codec.Gap) {}); errors.Is(err, errReaderDone) {
		err = nil
	}
	err = cmp.Or(err, plain.Close())
	return hasMembers, err
}

// gaps are where plain bytes are missing from a recovered stream.
type gaps struct {
	list        []codec.Gap
	plainSize   int64
	hasDamage   bool
	firstDamage int64 // in the stored stream
}

func (g *gaps) Write(p []byte) (int, error) {
	g.plainSize += int64(len(p))
	return len(p), nil
}

func (g *gaps) add(gap codec.Gap) {
	if !g.hasDamage {
		g.hasDamage, g.firstDamage = true, gap.InputOffset
	}
	if gap.Size > 0 || gap.Open {
		g.list = append(g.list, gap)
	}
}

// touch reports that some of the bytes from start to end are missing.
func (g *gaps) touch(start, end int64) bool {
	i := sort.Search(len(g.list), func(i int) bool { return g.list[i].Offset+g.list[i].Size > start })
	return end > g.plainSize || i < len(g.list) && g.list[i].Offset < end
}

// A rescue is an extraction that goes on behind gaps.
type rescue struct {
	*extraction
	gaps gaps
	// written says, by a hash of a name, whether its latest member is in the output, for the hard links to it.
	// With an index each loss is known, so other names are left out to save memory.
	written map[uint64]bool

	// The rest is for stepping without an index.
	ahead     []codec.Gap // the gaps that the parser has not passed
	isShifted bool        // a gap of unknown size has been passed, so a header may start at any byte
	isInDoubt bool        // the current member's extended headers may have been lost
}

var nameSeed = maphash.MakeSeed()

func hashOf(name string) uint64 { return maphash.String(nameSeed, canonical(name)) }

func (r *rescue) hasWritten(name string) bool {
	isWritten, isNoted := r.written[hashOf(name)]
	return isWritten || !isNoted && r.index != nil
}

func (r *rescue) noteWritten(name string, isWritten bool) {
	if r.hasWritten(name) != isWritten {
		r.written[hashOf(name)] = isWritten
	}
}

func (r *rescue) copyIfIntact(m *Member) error {
	var fault string
	switch {
	case m.isGlobal:
		return r.copyMember(m)
	case r.gaps.touch(m.start, m.dataStart):
		fault = "lost"
	case r.gaps.touch(m.start, m.end):
		fault = "damaged"
	case r.isInDoubt:
		fault = "left out, as its full name may be lost"
	case m.Type == HardLink && r.chosen.hasTargetOf(m) && !r.hasWritten(m.Link):
		fault = "left out, as it is a hard link to a lost member"
	default:
		if err := r.copyMember(m); err != errStaleIndex {
			r.noteWritten(m.Name, true)
			return err
		}
		fault = "lost"
	}
	r.noteWritten(m.Name, false)
	r.Fail(fmt.Errorf("%s: %s", fault, Escape(m.Name)))
	return nil
}

// stepOverGaps is parser.next, but looks for the next header where that fails.
func (r *rescue) stepOverGaps() (*Member, error) {
	isResumed, followsExtended := false, false
	for {
		start := r.own.offset
		m, err := r.stepUpToGap()
		_, isNoHeader := errors.AsType[formatError](err)
		if err != errLost && !isNoHeader || err == errNotTar {
			r.isInDoubt = isResumed && err == nil && (m.mayLackExtended || followsExtended && !m.hasExtended)
			return m, err
		}
		from := max(r.own.offset, start+sectorSize)
		if err == errLost {
			from = r.passGap()
		}
		isResumed = true
		followsExtended, err = r.findHeader(from, err == errLost)
		r.Fail(fmt.Errorf("any members from byte %d to byte %d of the archive are lost, and without an index their names are unknown; "+
			"a tar archive inside one of them may pass for members", min(start, from, r.gaps.plainSize), min(r.own.offset, r.gaps.plainSize)))
		if err != nil {
			return nil, err
		}
		r.forgetHeaders()
	}
}

// stepUpToGap fails with errLost if the next headers lie in a gap, or behind one of unknown size.
func (r *rescue) stepUpToGap() (*Member, error) {
	for len(r.ahead) > 0 && !r.ahead[0].Open && r.ahead[0].Offset+r.ahead[0].Size <= r.own.offset {
		r.ahead = r.ahead[1:]
	}
	r.limitWindow()
	return r.own.next()
}

func (r *rescue) limitWindow() {
	r.own.in.limit = math.MaxInt64
	if len(r.ahead) > 0 {
		r.own.in.limit = r.ahead[0].Offset
	}
}

// passGap returns the end of the next gap.
func (r *rescue) passGap() int64 {
	gap := r.ahead[0]
	r.ahead = r.ahead[1:]
	r.isShifted = r.isShifted || gap.Open
	r.limitWindow()
	return gap.Offset + gap.Size
}

// paxEntry matches the start of an entry of a pax header.
var paxEntry = regexp.MustCompile(`(^|\n)\d+ [\w.]+=`)

// findHeader moves the parser to the first header from an offset on, as GNU tar does. It reports
// whether the sector before that may have belonged to an extended header. The last error is io.EOF.
func (r *rescue) findHeader(from int64, followsGap bool) (followsExtended bool, err error) {
	r.own.ignoresZeros = true // a lost member may hold an archive, whose zeros are not this archive's end
	for r.own.offset = from; ; r.own.offset++ {
		if !r.isShifted {
			r.own.offset = padded(r.own.offset)
		}
		var before int64 // how much is intact of the sector before
		if r.own.offset-from >= sectorSize {
			before = sectorSize
		}
		sectors, err := r.own.in.bytes(r.own.offset-before, int(before)+sectorSize)
		switch {
		case err == errLost:
			from, followsGap = r.passGap(), true
			r.own.offset = from - 1
		case err != nil:
			return false, err
		case len(sectors) < int(before)+sectorSize:
			return false, io.EOF
		case (*header)(sectors[before:]).isIntact():
			return paxEntry.Match(sectors[:before]) || before == 0 && followsGap && (*header)(sectors).isUstar(), nil
		}
	}
}
