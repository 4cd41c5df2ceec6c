package frame

import (
	"errors"
	"io"

	"github.com/hzip/hzip/codec/internal/block"
)

// FindBreak walks back over the chains of a stream of size bytes, and returns the
// last place at which a frame should end and does not: size, or the start of a
// chain. It looks at the end, and at what follows the first checked bytes.
func FindBreak(r io.ReaderAt, checked, size int64) (offset int64, found bool, err error) {
	w := window{r: r}
	for offset = size; offset > 0; {
		end, f, ok, err := w.frameEndBefore(offset)
		if err != nil {
			return 0, false, err
		}
		if !ok && offset < size {
			// If writes have interleaved, a footer's lengths lead to no frame, and nothing is torn there.
			header, err := w.at(offset, headerSize)
			return offset, err == nil && string(header) == string(appendHeader(nil, false)), err
		}
		if !ok {
			return offset, true, nil
		}
		offset = end - f.stored
		if offset <= checked {
			break
		}
	}
	return 0, false, nil
}

// A Tear is a frame that was cut short. To mend it, write Closing at Offset, and
// zeros from there to the break. That keeps its intact blocks, and moves no byte.
type Tear struct {
	FrameStart int64
	Offset     int64
	// Closing is an index and a footer. It is empty if the frame holds nothing, and
	// may be longer than the torn bytes.
	Closing []byte
}

// FindTear explains the break at end. It returns no tear if the frames before are
// whole, and the fault if they are damaged in another way. checked is the end of an
// earlier frame, or 0; it only saves time.
func FindTear(r io.ReaderAt, checked, end int64, decoder *block.Decoder) (*Tear, error) {
	start, err := restartPoint(r, checked, end)
	if err != nil {
		return nil, err
	}
	var s Scanner
	intact, damage, err := s.scanToFault(r, start, end, decoder)
	isCut := errors.Is(damage, io.ErrUnexpectedEOF)
	switch {
	case err != nil || damage == nil:
		return nil, err
	case !isCut && start > 0: // the frame there may continue a chain
		return FindTear(r, 0, end, decoder)
	case !isCut:
		return nil, damage
	}

	frameStart := intact.end
	if s.inFrame {
		frameStart = s.frameStart
	}
	tear := &Tear{FrameStart: start + frameStart, Offset: start + frameStart}
	if intact.end > frameStart+int64(headerSize) {
		tear.Offset = start + intact.end
		tear.Closing = intact.chain.AppendIndex(nil, true)
	} else if tear.Offset == 0 { // a stream cannot start with zeros
		var empty Chain
		tear.Closing = empty.AppendIndex(empty.AppendHeader(nil), true)
	}
	return tear, nil
}

// restartPoint returns checked if a frame still ends there, and else 0.
func restartPoint(r io.ReaderAt, checked, end int64) (int64, error) {
	if checked >= end {
		return 0, nil
	}
	_, _, ok, err := (&window{r: r}).frameEndBefore(checked)
	if !ok {
		return 0, err
	}
	return checked, nil
}
