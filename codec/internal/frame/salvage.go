package frame

import (
	"bytes"
	"errors"
	"io"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/pool"
)

// Salvage decodes a stream up to its first fault, and returns a directory of
// the blocks before it. damage is that fault, or nil; err is a failure to read.
func Salvage(r io.ReaderAt, size int64, decoder *block.Decoder) (d *Directory, damage, err error) {
	d = &Directory{r: r, cache: readCache{r: r}}
	var s Scanner
	intact, damage, err := s.scanToFault(r, 0, size, decoder)
	if err != nil {
		return nil, nil, err
	}
	if damage == nil {
		d, err = OpenDirectory(r, size)
		return d, nil, err
	}
	if errors.Is(damage, io.ErrUnexpectedEOF) {
		// A block that claims to run past the end is no cut if frames were appended behind it.
		_, _, goesOn, err := d.cache.lastFooter(intact.end, size)
		if err != nil {
			return nil, nil, err
		}
		if goesOn {
			damage = fault.Corrupt(intact.end, "an incomplete frame is followed by other frames")
		}
	}
	if s.spanEnd > 0 {
		last, err := d.cache.requireFooter(s.spanEnd)
		if err == nil {
			err = d.measure(s.spanEnd, last, chainStart{})
		}
		if err != nil {
			return nil, nil, err
		}
	}
	if tail := intact.lastSpan; tail != nil && tail.firstBlock >= s.spanEnd {
		tail.start, d.tail = d.Size, tail
		d.Size += tail.plainSize()
	}
	return d, damage, nil
}

// An intactPart is a stream up to its first fault.
type intactPart struct {
	end      int64
	chain    Chain // as it is at end
	lastSpan *span // the last that has an intact block
}

// scanToFault decodes the frames from start to end. Offsets count from start.
// damage is the first fault, or nil; err is a failure to read.
func (s *Scanner) scanToFault(r io.ReaderAt, start, end int64, decoder *block.Decoder) (intact intactPart, damage, err error) {
	section := io.NewSectionReader(r, start, end-start)
	s.Reset(section)
	reach, damage := s.scanIntact(&intact, decoder)
	if damage == io.EOF {
		return intact, nil, nil
	}
	if !fault.Is(damage) {
		return intact, nil, damage
	}
	// A crash can leave a file at its new size, with zeros for the last writes.
	written, err := (&readCache{r: section}).trimZeros(end - start)
	if !errors.Is(damage, io.ErrUnexpectedEOF) && written < reach {
		damage = fault.Cut(written, "the input is cut short, and padded with zeros")
	}
	return intact, damage, err
}

// scanIntact returns the first error, and how far the record that caused it would reach.
func (s *Scanner) scanIntact(intact *intactPart, decoder *block.Decoder) (reach int64, err error) {
	var room, plain pool.Buffer
	defer room.Release()
	defer plain.Release()
	for {
		h, err := s.Peek(true)
		intact.end, intact.chain = s.offset, s.chain
		if err != nil {
			return s.offset + s.failedRecordSize(), err
		}
		b, err := s.Next(room.Resize(h.Stored, PayloadSpare))
		if err == nil {
			err = b.Decode(plain.Resize(b.Plain, 0), decoder)
		}
		if err != nil {
			return s.offset, err
		}
		if b.Offset == s.firstBlock {
			intact.lastSpan = &span{position: b.Position, firstBlock: b.Offset, bounds: []bound{{}}}
		}
		last := intact.lastSpan
		end := bound{uint32(last.plainSize()) + uint32(b.Plain), uint32(s.offset - last.firstBlock)}
		last.bounds = append(last.bounds, end)
	}
}

// failedRecordSize is the size of the header or index that Peek refused.
func (s *Scanner) failedRecordSize() int64 {
	switch {
	case !s.inFrame && !StartsFrame(bytes.TrimRight(s.unread, "\x00")):
		return 0
	case !s.inFrame:
		return int64(headerSize)
	case len(s.unread) > 0 && s.unread[0] == indexKind:
		return int64(len(s.expected)) + footerSize
	}
	return MaxBlockHeader
}
