package members

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/hzip/hzip/filter/internal/spool"
	"github.com/hzip/hzip/internal/attachment"
)

// A Request says which members of an archive are wanted.
type Request struct {
	// Paths choose the members at or under them. Without any, all are chosen.
	Paths []string
	// Wildcards makes the paths patterns.
	Wildcards bool
	// IgnoreZeros reads on past the end of an archive, into one that follows it.
	IgnoreZeros bool
	// Warn and Fail are told of what does not end the walk.
	Warn, Fail func(error)
}

// A Tar is an archive, and its index or nil.
type Tar struct {
	Archive Archive
	Index   *Index
}

// A walk goes through the chosen members. The index only saves reading: where it
// fails, the walk steps from header to header in the archive itself.
type walk struct {
	Request
	chosen *selection
	own    *parser // of the archive
	index  *parser // or nil
	// step is own.next, unless the archive has gaps.
	step func() (*Member, error)
	// headers holds the headers of the current member, unless it is nil.
	headers *headerCopy

	hasOpened       bool // some member's data has been used
	hasTrailingData bool
}

func newWalk(t Tar, r Request) *walk {
	w := &walk{Request: r, chosen: newSelection(r.Paths, r.Wildcards)}
	w.own = &parser{in: newWindow(t.Archive, largestAhead), ignoresZeros: r.IgnoreZeros}
	w.step = w.own.next
	if t.Index != nil {
		w.index = t.Index.newParser()
	}
	return w
}

// largestHeaders bounds the temporary file for one member's headers.
const largestHeaders = 1 << 30

// A headerCopy keeps a member's headers until it is known whether the member is chosen.
type headerCopy struct{ spool.Buffer }

func (c *headerCopy) Write(p []byte) (int, error) {
	if c.Size() > largestHeaders {
		return 0, fmt.Errorf("the headers of a tar member exceed %d GiB", largestHeaders>>30)
	}
	return c.Buffer.Write(p)
}

// keepHeaders makes the walk fill its headers, which the caller must close.
func (w *walk) keepHeaders() {
	w.headers = new(headerCopy)
	w.own.headers = w.headers
	if w.index != nil {
		w.index.headers = w.headers
	}
}

func (w *walk) forgetHeaders() {
	if w.headers != nil {
		w.headers.Reset()
	}
}

// each calls visit for each chosen member, and for each global header. It returns nil if it has reached the end.
func (w *walk) each(visit func(*Member) error) error {
	for {
		m, err := w.next()
		if err == nil && (m.isGlobal || w.chosen.meet(m)) {
			err = visit(m)
		}
		switch {
		case err == errStaleIndex && !w.hasOpened:
			w.restartWithoutIndex()
		case err == errTrailingData:
			w.hasTrailingData = true
			w.Warn(fmt.Errorf("%w, at byte %d, and was not read (use --ignore-zeros to read on)", err, w.own.offset))
			// A stream is read to its end, so that a cut is noticed and its writer meets no broken pipe.
			_, err = w.own.in.archive.WriteRange(io.Discard, math.MaxInt64/2, 1)
			return w.unlessAttachment(err)
		case err == io.EOF:
			return nil
		case err != nil:
			return w.unlessAttachment(err)
		}
	}
}

// unlessAttachment turns damage to an index into a warning, once the archive before it has been read to its end.
func (w *walk) unlessAttachment(err error) error {
	if errors.Is(err, attachment.ErrDamaged) && !w.IgnoreZeros && w.own.offset-w.own.member.end >= sectorSize {
		w.Warn(fmt.Errorf("%w; whatever follows it was not read", err))
		return nil
	}
	return err
}

func (w *walk) next() (*Member, error) {
	w.forgetHeaders()
	if w.index == nil {
		return w.step()
	}
	start, global := w.index.offset, w.index.global
	m, err := w.index.next()
	if err == nil || err == io.EOF {
		return m, err
	}
	w.index = nil
	w.own.offset, w.own.global = start, global
	return w.next()
}

func (w *walk) restartWithoutIndex() {
	w.index = nil
	w.own.offset, w.own.global = 0, overrides{}
	clear(w.chosen.isMet)
}

var errStaleIndex = errors.New("the index does not match the archive (pipe the archive through cat to do without it)")

// open must come before any use of a member's data. If the member is from the index, it reads the archive's own headers.
func (w *walk) open(m *Member) error {
	if w.index != nil {
		w.forgetHeaders()
		w.own.offset, w.own.global = m.start, w.index.global
		own, err := w.own.next()
		_, isNoHeader := errors.AsType[formatError](err)
		if isNoHeader || err == io.EOF || err == errTrailingData || err == nil && *own != *m {
			return errStaleIndex
		}
		if err != nil {
			return err
		}
	}
	w.hasOpened = true
	return nil
}

// EachFile calls visit with the contents of each chosen file.
func EachFile(t Tar, r Request, visit func(m *Member, contents io.Reader) error) error {
	w := newWalk(t, r)
	err := w.each(func(m *Member) error {
		switch {
		case m.Type == HardLink && m.Size == 0 && !w.chosen.hasTargetOf(m):
			w.Warn(errNeedsTarget(m))
		case m.Sparse:
			w.Warn(fmt.Errorf("left out %s: it is a sparse file", Escape(m.Name)))
		case m.Size > 0 && (m.Type == File || m.Type == HardLink):
			if err := w.open(m); err != nil {
				return err
			}
			return visit(m, io.NewSectionReader(w.own.in, m.Offset, m.Size))
		}
		return nil
	})
	return cmp.Or(err, w.chosen.missing())
}

func errNeedsTarget(link *Member) error {
	return fmt.Errorf("left out %s: it is a hard link, so add --member %s", Escape(link.Name), Escape(link.Link))
}
