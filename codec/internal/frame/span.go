package frame

import (
	"sort"

	"github.com/hzip/hzip/codec/internal/fault"
)

// A link is a span as its footer and the footer before it describe it.
type link struct {
	Footer
	end         int64
	previousEnd int64 // of the footer before, or 0
	position    int64 // of the first block, in its chain
	startsFrame bool
}

func (l link) start() int64     { return l.end - l.SpanSize }
func (l link) plainSize() int64 { return l.Plain - l.position }

// linkBefore reads the two footers around the span that ends at end.
func (w *ReadCache) linkBefore(end int64) (l link, err error) {
	l = link{end: end, startsFrame: true}
	l.Footer, err = w.requireFooter(end)
	if err != nil || l.start() == 0 {
		return l, err
	}
	var hasAttachment bool
	if l.previousEnd, hasAttachment, err = w.fillerBefore(l.start()); err != nil {
		return l, err
	}
	previous, err := w.requireFooter(l.previousEnd)
	if err != nil {
		return l, err
	}
	fits := previous.EndsFrame
	if !l.startsChain() {
		l.position, l.startsFrame = previous.Plain, previous.EndsFrame
		fits = !hasAttachment && previous.Stored+end-l.previousEnd == l.Stored && previous.Plain <= l.Plain &&
			(previous.EndsFrame || l.previousEnd == l.start())
	}
	if !fits {
		return l, fault.Corrupt(end-FooterSize, "the footer does not follow from the one before")
	}
	return l, nil
}

func (w *ReadCache) requireFooter(end int64) (Footer, error) {
	f, ok, err := w.footerBefore(end)
	if err == nil && !ok {
		err = fault.Corrupt(max(end-FooterSize, 0), "invalid footer")
	}
	return f, err
}

// A span locates its blocks.
type span struct {
	start      int64 // in the plain stream
	position   int64 // in its chain
	firstBlock int64
	bounds     []bound
}

// loadSpan reads and checks the index, and frame header if any, of l.
func (w *ReadCache) loadSpan(l link, start int64) (*span, error) {
	s := &span{start: start, position: l.position, firstBlock: l.start()}
	indexStart := l.end - FooterSize - l.IndexSize
	data, err := w.At(indexStart, int(l.IndexSize))
	if err != nil {
		return nil, err
	}
	entries, size, ok := ParseIndex(data)
	ok = ok && size == len(data)
	if ok {
		s.bounds, ok = parseEntries(entries)
	}
	if l.startsFrame {
		s.firstBlock += int64(HeaderSize)
	}
	if !ok || s.plainSize() != l.plainSize() || s.firstBlock+int64(s.bounds[len(s.bounds)-1].stored) != indexStart {
		return nil, fault.Corrupt(indexStart, "invalid index")
	}
	if l.startsFrame {
		if data, err = w.At(l.start(), HeaderSize); err != nil {
			return nil, err
		}
		if continues, err := ParseHeader(data, l.start()); err != nil {
			return nil, err
		} else if continues == l.startsChain() {
			return nil, fault.Corrupt(l.start(), "the frame header does not match its footer")
		}
	}
	return s, nil
}

func (s *span) plainSize() int64 { return int64(s.bounds[len(s.bounds)-1].plain) }

func (s *span) holds(offset int64) bool {
	return s != nil && offset >= s.start && offset-s.start < s.plainSize()
}

// A Tail is the last run of blocks that has no other item between them. In a stream
// that is cut short, it stands in for the missing index. The zero value is empty.
type Tail struct {
	blocks *span
	end    int64 // of the last block, in the input
}

// Add takes each block of a stream in turn.
func (t *Tail) Add(b Block) {
	if t.blocks == nil || b.Offset != t.end {
		t.blocks = &span{position: b.Position, firstBlock: b.Offset, bounds: []bound{{}}}
	}
	t.end = b.Offset + int64(b.Size()+b.Stored)
	end := bound{plain: uint32(t.blocks.plainSize()) + uint32(b.Plain), stored: uint32(t.end - t.blocks.firstBlock)}
	t.blocks.bounds = append(t.blocks.bounds, end)
}

// An Entry locates one block.
type Entry struct {
	Start    int64 // in the plain stream
	Position int64 // in its chain
	Plain    int
	Offset   int64 // in the stored stream
	Size     int   // of header and payload
}

// Describes reports that a header, of an item of that size, is the one that the entry promises.
func (e Entry) Describes(h BlockHeader, size int) bool {
	return h.Plain == e.Plain && size == e.Size && h.Position == e.Position
}

// entryAt returns the block that holds a plain offset.
func (s *span) entryAt(offset int64) Entry {
	return s.entry(sort.Search(len(s.bounds), func(i int) bool { return int64(s.bounds[i].plain) > offset-s.start }) - 1)
}

func (s *span) entry(i int) Entry {
	from, to := s.bounds[i], s.bounds[i+1]
	return Entry{
		Start:    s.start + int64(from.plain),
		Position: s.position + int64(from.plain),
		Plain:    int(to.plain - from.plain),
		Offset:   s.firstBlock + int64(from.stored),
		Size:     int(to.stored - from.stored),
	}
}
