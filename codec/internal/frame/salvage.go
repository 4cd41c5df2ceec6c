package frame

import (
	"bytes"
	"errors"
	"io"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
)

// Salvage decodes a stream up to its first fault, and returns a directory of
// the blocks before it. damage is that fault, or nil; err is a failure to read.
func Salvage(r io.ReaderAt, size int64, decoder *block.Decoder) (d *Directory, damage, err error) {
	d = &Directory{r: r, window: window{r: r}}
	var s Scanner
	s.Reset(io.NewSectionReader(r, 0, size))
	tail, reach, damage := s.scanIntact(decoder)
	if damage == io.EOF {
		d, err = OpenDirectory(r, size)
		return d, nil, err
	}
	if !fault.Is(damage) {
		return nil, nil, damage
	}

	// A crash can leave a file at its new size, with zeros for the last writes.
	written, err := d.window.trimZeros(size)
	if err != nil {
		return nil, nil, err
	}
	if !errors.Is(damage, io.ErrUnexpectedEOF) && written < reach {
		damage = fault.Cut(written, "the input is cut, and filled up with zeros")
	}

	if s.spanEnd > 0 {
		last, err := d.window.requireFooter(s.spanEnd)
		if err == nil {
			err = d.measure(s.spanEnd, last)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	if tail != nil && tail.firstBlock >= s.spanEnd {
		tail.start, d.tail = d.Size, tail
		d.Size += tail.plainSize()
	}
	return d, damage, nil
}

// scanIntact returns the last span with intact blocks, the first error, and
// how far the record that caused it would reach.
func (s *Scanner) scanIntact(decoder *block.Decoder) (last *span, reach int64, err error) {
	room, plain := make([]byte, block.MaxSize+PayloadSpare), make([]byte, block.MaxSize)
	for {
		if _, err := s.Peek(true); err != nil {
			return last, s.offset + s.failedRecordSize(), err
		}
		b, err := s.Next(room)
		if err == nil {
			err = b.Decode(plain[:b.Plain], decoder)
		}
		if err != nil {
			return last, s.offset, err
		}
		if b.Offset == s.firstBlock {
			last = &span{position: b.Position, firstBlock: b.Offset, bounds: []bound{{}}}
		}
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
