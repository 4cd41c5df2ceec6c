package frame

import (
	"io"
	"sort"
	"sync"

	"github.com/hzip/hzip/codec/internal/fault"
)

const (
	cachedSpans = 32
	// maxMarks bounds the memory for a file of very many frames. Past it, every
	// other mark is dropped, and a search walks a little further.
	maxMarks = 1 << 17
)

// A mark is the end of a span, in the stored and in the plain stream.
type mark struct{ end, plainEnd int64 }

// A chainStart is where a chain starts, in the stored and in the plain stream.
type chainStart struct{ stored, plain int64 }

// A Directory finds blocks by plain offset. It follows footers from the end of
// the stream, and only as far as it must. It is safe for concurrent use.
type Directory struct {
	// Size is the plain size.
	Size int64
	// Totals are what a frame appended to the stream goes on from.
	Totals Totals

	r         io.ReaderAt
	lastChain chainStart
	tail      *span // blocks after the last footer, in a salvaged stream

	mu       sync.Mutex
	cache    ReadCache
	marks    []mark // from the end backwards, one every stride spans
	stride   int
	frontier int64 // end of the earliest span reached
	unmarked int   // spans passed since the last mark
	spans    [cachedSpans]*span
	newest   int
}

// OpenDirectory reads the first frame header and the last footer of each chain.
func OpenDirectory(r io.ReaderAt, size int64) (*Directory, error) {
	return (&Directory{r: r}).Extend(size)
}

// OpenPart returns a directory of the start of a stream: the spans up to spanEnd, where
// a footer ends, and the blocks of tail if they lie behind that. spanEnd may be 0.
func OpenPart(r io.ReaderAt, spanEnd int64, tail Tail) (*Directory, error) {
	d := &Directory{r: r, cache: ReadCache{r: r}}
	if spanEnd > 0 {
		last, err := d.cache.requireFooter(spanEnd)
		if err == nil {
			err = d.measure(spanEnd, last, chainStart{})
		}
		if err != nil {
			return nil, err
		}
	}
	if tail.blocks != nil && tail.blocks.firstBlock >= spanEnd {
		d.tail = tail.blocks
		d.tail.start = d.Size
		d.Size += d.tail.plainSize()
	}
	return d, nil
}

// Extend returns a directory of the same stream, which has grown to size. It reads
// the footers of the new chains only.
func (d *Directory) Extend(size int64) (*Directory, error) {
	grown := &Directory{r: d.r, cache: ReadCache{r: d.r}}
	end, hasAttachment, err := grown.cache.fillerBefore(size)
	if err != nil {
		return nil, err
	}
	last, ok, err := grown.cache.footerBefore(end)
	if err != nil {
		return nil, err
	}
	header, err := grown.cache.At(0, int(min(size, int64(HeaderSize))))
	if err != nil {
		return nil, err
	}
	if _, err := ParseHeader(header, 0); err != nil {
		return nil, err
	}
	if !ok || !last.EndsFrame {
		return nil, fault.CutOrCorrupt(size, "no footer at the end: the input is cut short or damaged")
	}
	if !hasAttachment { // which would end the chain
		grown.Totals = Totals{last.Plain, last.Stored + size - end}
	}
	if err := grown.measure(end, last, d.lastChain); err != nil {
		return nil, err
	}
	return grown, nil
}

// measure adds up the chains, given the footer that ends at end. It stops early if
// one of them starts at known.
func (d *Directory) measure(end int64, f Footer, known chainStart) (err error) {
	d.stride, d.frontier = 1, end
	last := f
	for {
		d.Size += f.Plain
		start := end - f.Stored
		if start == known.stored {
			d.Size += known.plain
		}
		if d.Size >= MaxTotal {
			return fault.Corrupt(end-FooterSize, "impossible plain size")
		}
		if start == 0 || start == known.stored {
			d.marks = []mark{{d.frontier, d.Size}}
			d.lastChain = chainStart{d.frontier - last.Stored, d.Size - last.Plain}
			return nil
		}
		var ok bool
		end, f, ok, err = d.cache.FrameEndBefore(start)
		if err != nil {
			return err
		}
		if !ok {
			return fault.CutOrCorrupt(end, "no footer before a frame: the input is cut short or damaged")
		}
	}
}

// Find locates the block that holds a plain offset, 0 <= offset < Size.
func (d *Directory) Find(offset int64) (Entry, error) {
	if d.tail.holds(offset) {
		return d.tail.entryAt(offset), nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	for i := range cachedSpans {
		if s := d.spans[(d.newest+cachedSpans-i)%cachedSpans]; s.holds(offset) {
			return s.entryAt(offset), nil
		}
	}
	_, s, err := d.walkBack(func(m mark) bool { return m.plainEnd <= offset })
	if err != nil {
		return Entry{}, err
	}
	d.newest = (d.newest + 1) % cachedSpans
	d.spans[d.newest] = s
	return s.entryAt(offset), nil
}

// walkBack finds the span that follows the last mark that isBefore accepts. It also returns where that span
// ends or, on an error, the earliest end that it has reached.
func (d *Directory) walkBack(isBefore func(mark) bool) (end mark, s *span, err error) {
	end = d.marks[sort.Search(len(d.marks), func(i int) bool { return isBefore(d.marks[i]) })-1]
	for {
		l, err := d.cache.linkBefore(end.end)
		if err != nil {
			return end, nil, err
		}
		start := mark{l.previousEnd, end.plainEnd - l.plainSize()}
		if isBefore(start) {
			s, err = d.cache.loadSpan(l, start.plainEnd)
			return end, s, err
		}
		d.pass(start)
		end = start
	}
}

// A Listing is what the footers and indexes say about the stored bytes up to the end of a valid footer.
type Listing struct {
	End, PlainEnd int64
	// HasIndex says that those bytes are one span, and that Blocks lists all its blocks.
	HasIndex bool
	Blocks   []Entry
}

// ListingAt returns the listing that covers a stored offset. It reports false if no footer follows that.
func (d *Directory) ListingAt(offset int64) (Listing, bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if offset >= d.marks[0].end {
		return Listing{}, false
	}
	end, s, err := d.walkBack(func(m mark) bool { return m.end <= offset })
	listing := Listing{End: end.end, PlainEnd: end.plainEnd, HasIndex: err == nil}
	if listing.HasIndex {
		for i := range len(s.bounds) - 1 {
			listing.Blocks = append(listing.Blocks, s.entry(i))
		}
	}
	return listing, true
}

// pass notes a span end that the walk has reached.
func (d *Directory) pass(m mark) {
	if m.end >= d.frontier {
		return
	}
	d.frontier = m.end
	d.unmarked++
	if d.unmarked < d.stride {
		return
	}
	if len(d.marks) == maxMarks {
		for i := range maxMarks / 2 {
			d.marks[i] = d.marks[2*i]
		}
		d.marks, d.stride = d.marks[:maxMarks/2], 2*d.stride
	}
	d.marks, d.unmarked = append(d.marks, m), 0
	if len(d.marks) > cachedSpans {
		d.cache.readAheadTo = d.marks[0].end
	}
}

// Read reads a block into room, of e.Size bytes, and checks that it is the one
// that the index promised.
func (d *Directory) Read(e Entry, room []byte) (Block, error) {
	if err := ReadFullAt(d.r, room, e.Offset); err != nil {
		return Block{}, err
	}
	h, size, err := ParseBlockHeader(room)
	if err != nil {
		return Block{}, fault.Corrupt(e.Offset, err.Error())
	}
	if !e.Describes(h, size+h.Stored) {
		return Block{}, fault.Corrupt(e.Offset, "block does not match the index")
	}
	return Block{BlockHeader: h, Offset: e.Offset, Payload: room[size:]}, nil
}
