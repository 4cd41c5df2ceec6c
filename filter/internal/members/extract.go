package members

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
)

// outputBuffer gathers small members into one write.
const outputBuffer = 64 << 10

// Extract writes a tar of the members that the paths name, and of all that lies under them. A hard link
// whose target is not among them is left out, and reported to leftOut. If the archive is cut or damaged,
// the output is visibly cut too.
func Extract(w io.Writer, archive Archive, paths []string, leftOut func(error)) error {
	e := &extraction{chosen: newSelection(paths), out: bufio.NewWriterSize(w, outputBuffer), leftOut: leftOut}
	p := newParser(e.visit, e)
	if err := walk(archive, p); err != nil {
		if e.started && !p.isCopying() {
			_, _ = e.out.Write(unfinishedHeader()) // err matters more
		}
		return cmp.Or(err, e.out.Flush())
	}
	_, _ = e.out.Write(make([]byte, 2*recordSize)) // Flush repeats any error
	if err := e.out.Flush(); err != nil {
		return err
	}
	var missing []string
	for _, path := range paths {
		if !e.chosen.hasMet(path) {
			missing = append(missing, path)
		}
	}
	if len(missing) > 0 {
		return fmt.Errorf("not found in the archive: %s", strings.Join(missing, ", "))
	}
	return nil
}

// An extraction is one call of Extract.
type extraction struct {
	chosen  selection
	leftOut func(error)
	out     *bufio.Writer
	started bool // something has been written
}

func (e *extraction) Write(p []byte) (int, error) {
	e.started = true
	return e.out.Write(p)
}

func (e *extraction) visit(m *Member) (io.Writer, error) {
	choosers := e.chosen.choosers(m.Name)
	for _, name := range choosers {
		e.chosen[name] = true
	}
	switch {
	case len(choosers) == 0:
		return nil, nil
	case m.Type == HardLink && len(e.chosen.choosers(m.Link)) == 0:
		// tar would link it to whatever has that name on the disk.
		e.leftOut(fmt.Errorf("left out %s: it is a hard link, so add --member %s", Escape(m.Name), Escape(m.Link)))
		return nil, nil
	}
	return e, nil
}

// unfinishedHeader returns a pax header without its data. GNU tar takes an archive that ends between
// two members for complete, but not one that ends so.
func unfinishedHeader() []byte {
	var h header
	copy(h.name(), "cut")
	copy(h.size(), fmt.Sprintf("%011o", recordSize))
	h[flagOffset] = flagPax
	copy(h[magicOffset:], ustarMagic+"00")
	h.seal()
	return h[:]
}
