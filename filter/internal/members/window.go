package members

import (
	"errors"
	"io"
	"math"
	"math/bits"

	"github.com/hzip/hzip/codec"
)

// An Archive gives the bytes of a tar. It is a *codec.ReaderAt or a *Stream.
type Archive interface {
	// WriteRange writes n bytes from offset on, or as many as there are. Only on a *codec.ReaderAt
	// may a call start before the end of the last.
	WriteRange(w io.Writer, offset, n int64) (int64, error)
	// Size is asked only after WriteRange has met the end.
	Size() int64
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
	if err == io.EOF {
		err = nil
	}
	return written, err
}

// Size returns how many bytes have been read or passed.
func (s *Stream) Size() int64 { return s.offset }

// Where a header lies is known only once the one before has been read. To use several threads, a window
// therefore reads ahead, by up to a quarter of what it has passed since it last skipped a large member.
const (
	largeMember  = 256 << 10 // it always fills a whole block of the default level
	aheadDivisor = 4
	largestAhead = 16 << 20 // four blocks of level 8
)

// errLost is a window's error for bytes beyond its limit.
var errLost = errors.New("the bytes are lost")

// A window holds the part of an archive that is being read. Each call frees the bytes before its offset.
type window struct {
	archive   Archive
	mostAhead int64
	// limit is the offset of the next bytes that may not be used.
	limit int64

	held       []byte
	start      int64 // of held
	denseStart int64 // where the last long skip has ended
}

func newWindow(archive Archive, mostAhead int64) *window {
	return &window{archive: archive, mostAhead: mostAhead, limit: math.MaxInt64}
}

// bytes returns n bytes from offset on, or fewer at the end of the archive. They are valid until the next call.
func (w *window) bytes(offset int64, n int) ([]byte, error) {
	if int64(n) > w.limit-offset {
		return nil, errLost
	}
	if offset < w.start || offset+int64(n) > w.end() {
		if err := w.load(offset, n); err != nil {
			return nil, err
		}
	}
	held := w.held[offset-w.start:]
	return held[:min(n, len(held))], nil
}

func (w *window) end() int64 { return w.start + int64(len(w.held)) }

// moveTo keeps only the bytes from offset on.
func (w *window) moveTo(offset int64) {
	if offset < w.start || offset-w.end() >= largeMember {
		w.denseStart = offset
	}
	kept := w.held[:0]
	if offset >= w.start && offset < w.end() {
		kept = append(kept, w.held[offset-w.start:]...)
	}
	w.held, w.start = kept, offset
}

func (w *window) load(offset int64, n int) error {
	w.moveTo(offset)
	end := offset + int64(n)
	if ahead := min((offset-w.denseStart)/aheadDivisor, w.mostAhead); ahead > 0 {
		// Blocks mostly start at multiples of a power of two. Whole ones are decoded in place.
		step := int64(1) << (bits.Len64(uint64(ahead)) - 1)
		end = (end + step - 1) &^ (step - 1)
	}
	err := w.fillUpTo(end)
	if err != nil && len(w.held) >= n { // the damage may lie in a block that is not needed
		w.denseStart = offset
		return nil
	}
	return err
}

func (w *window) fillUpTo(end int64) error {
	size := int(end - w.start)
	if size > cap(w.held) { // memory that is never touched costs nothing, but each growth does
		w.held = append(make([]byte, 0, size+int(w.mostAhead)), w.held...)
	}
	if file, ok := w.archive.(*codec.ReaderAt); ok {
		n, err := file.ReadAt(w.held[len(w.held):size], w.end())
		w.held = w.held[:len(w.held)+n]
		if err == io.EOF {
			return nil
		}
		return err
	}
	_, err := w.archive.WriteRange((*appender)(&w.held), w.end(), end-w.end())
	return err
}

// An appender is a slice as an io.Writer.
type appender []byte

func (a *appender) Write(p []byte) (int, error) {
	*a = append(*a, p...)
	return len(p), nil
}

// writeRange is like an Archive's. What the window does not hold of a large range passes it by.
func (w *window) writeRange(out io.Writer, offset, n int64) (int64, error) {
	inWindow := n
	if n >= largeMember && offset+n > w.end() {
		inWindow = max(w.end()-offset, 0)
	}
	var data []byte
	var err error
	if inWindow > 0 {
		data, err = w.bytes(offset, int(inWindow))
	}
	if err == nil {
		_, err = out.Write(data)
	}
	if err != nil || inWindow == n {
		return int64(len(data)), err
	}
	written, err := w.archive.WriteRange(out, offset+inWindow, n-inWindow)
	return inWindow + written, err
}

// ReadAt is for a reader that goes forward through bytes which the archive should have.
func (w *window) ReadAt(p []byte, offset int64) (int, error) {
	data, err := w.bytes(offset, len(p))
	if err == nil && len(data) < len(p) {
		err = io.ErrUnexpectedEOF
	}
	return copy(p, data), err
}
