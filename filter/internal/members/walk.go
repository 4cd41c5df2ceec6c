package members

import (
	"errors"
	"io"
	"math"

	"github.com/hzip/hzip/codec"
)

// An Archive gives the bytes of a tar. It is a *codec.ReaderAt or a *Stream.
type Archive interface {
	// WriteRange writes n bytes from offset on, or as many as there are. No call starts before the end of the last.
	WriteRange(w io.Writer, offset, n int64) (int64, error)
}

// A Stream is an Archive that can only be read from the front.
type Stream struct {
	Reader *codec.Reader
	offset int64
}

// WriteRange passes over the blocks before offset without decoding them.
func (s *Stream) WriteRange(w io.Writer, offset, n int64) (written int64, err error) {
	skipped, err := s.Reader.Discard(offset - s.offset)
	if err == nil {
		written, err = s.Reader.WriteN(w, n)
	}
	s.offset += skipped + written
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return written, err
}

// Where a header lies is known only once the one before has been read. To use several threads, a walk
// therefore reads ahead, by a share of what it has read since it last skipped a large member.
const (
	largeMember    = 256 << 10 // it always fills a whole block of the default level
	aheadShare     = 4
	largestAhead   = 64 << 20
	beyondAnyBytes = math.MaxInt64 / 2
)

// walk gives the parser all that it needs of the archive.
func walk(archive Archive, p *parser) error {
	feed := &feed{parser: p}
	for !p.ended {
		start, end := p.needs()
		n := max(end-start, min((start-p.denseStart)/aheadShare, largestAhead))
		p.offset = start
		written, err := archive.WriteRange(feed, start, n)
		switch {
		case feed.err != nil:
			return feed.err
		case err != nil && written < end-start:
			return err
		case err != nil: // the damage may lie in a block that is not needed
			p.denseStart = p.offset
		case written < n && !p.ended:
			return p.finish()
		}
	}
	// A stream is read to its end, so that a cut is noticed and its writer meets no broken pipe.
	_, err := archive.WriteRange(io.Discard, beyondAnyBytes, 1)
	return err
}

// A feed tells the parser's errors from those of the archive.
type feed struct {
	parser *parser
	err    error
}

func (f *feed) Write(data []byte) (n int, err error) {
	n, f.err = f.parser.Write(data)
	return n, f.err
}
