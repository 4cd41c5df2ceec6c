package rescue

import (
	"errors"
	"io"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/pool"
)

// Salvage decodes a stream up to its first fault, and returns a directory of
// the blocks before it. damage is that fault, or nil; err is a failure to read.
func Salvage(r io.ReaderAt, size int64, decoder *block.Decoder) (d *frame.Directory, damage, err error) {
	intact, damage, err := scanToFault(new(frame.Scanner), io.NewSectionReader(r, 0, size), decoder)
	if err != nil {
		return nil, nil, err
	}
	if damage == nil {
		d, err = frame.OpenDirectory(r, size)
		return d, nil, err
	}
	if errors.Is(damage, io.ErrUnexpectedEOF) {
		// A block that claims to run past the end is no cut if frames were appended behind it.
		_, _, goesOn, err := frame.NewReadCache(r).LastFooter(intact.Offset, size)
		if err != nil {
			return nil, nil, err
		}
		if goesOn {
			damage = fault.Corrupt(intact.Offset, "an incomplete frame is followed by other frames")
		}
	}
	d, err = frame.OpenPart(r, intact.SpanEnd, intact.tail)
	return d, damage, err
}

// An intactPart is a stream up to its first fault.
type intactPart struct {
	frame.Progress
	tail frame.Tail
}

// scanToFault decodes the frames in section. damage is the first fault, or nil; err is a failure to read.
func scanToFault(s *frame.Scanner, section *io.SectionReader, decoder *block.Decoder) (intact intactPart, damage, err error) {
	s.Reset(section)
	reach, damage := intact.extend(s, decoder)
	if damage == io.EOF {
		return intact, nil, nil
	}
	if !fault.Is(damage) {
		return intact, nil, damage
	}
	// A crash can leave a file at its new size, with zeros for the last writes.
	written, err := frame.NewReadCache(section).TrimZeros(section.Size())
	if !errors.Is(damage, io.ErrUnexpectedEOF) && written < reach {
		damage = fault.Cut(written, "the input is cut short, and padded with zeros")
	}
	return intact, damage, err
}

// extend takes blocks from s until the first error. It returns that, and how far the item that caused it would reach.
func (p *intactPart) extend(s *frame.Scanner, decoder *block.Decoder) (reach int64, err error) {
	var room, plain pool.Buffer
	defer room.Release()
	defer plain.Release()
	for {
		h, err := s.Peek(true)
		p.Progress = s.Progress()
		if err != nil {
			return s.Offset() + int64(s.RefusedSize()), err
		}
		b, err := s.Next(room.Resize(h.Stored, frame.PayloadSpare))
		if err == nil {
			err = b.Decode(plain.Resize(b.Plain, 0), decoder)
		}
		if err != nil {
			return s.Offset(), err
		}
		p.tail.Add(b)
	}
}
