package archiverext

import (
	"errors"
	"io"
	"sync"

	"github.com/hzip/hzip/codec"
)

var errInterrupted = errors.New("hzip: opening was cut short by a panic")

// A seekingReader reads through the index, so archive/tar can skip entries.
type seekingReader struct {
	source  sharedSource
	options []codec.Option

	once    sync.Once
	blocks  *codec.ReaderAt
	indexed *io.SectionReader // of blocks
	noIndex error             // why indexed is nil
	guarded guardedReader
}

// open is put off until the first call: Identify opens readers that it never reads.
func (r *seekingReader) open() {
	r.once.Do(func() {
		r.noIndex, r.guarded.err = errInterrupted, errInterrupted
		r.noIndex = r.openIndex()
		if r.noIndex == nil {
			r.guarded.plain, r.guarded.err = r.indexed, nil
			return
		}
		r.guarded.err = r.noIndex
		if errors.Is(r.noIndex, codec.ErrTooLarge) {
			return
		}
		// A HuffZip file has no index and a cut one has lost it. Reading from the
		// front serves both as far as they go, and names the fault exactly.
		_, r.guarded.err = r.source.Seek(r.source.start, io.SeekStart)
		r.guarded.plain = codec.NewReader(r.source.ReadSeeker, r.options...)
	})
}

func (r *seekingReader) openIndex() error {
	end, err := r.source.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	r.blocks, err = codec.NewReaderAt(&r.source, end-r.source.start, r.options...)
	if err == nil {
		r.indexed = io.NewSectionReader(r.blocks, 0, r.blocks.Size())
	}
	return err
}

func (r *seekingReader) Read(p []byte) (int, error) {
	r.open()
	return r.guarded.Read(p)
}

func (r *seekingReader) WriteTo(w io.Writer) (int64, error) {
	position, err := r.Seek(0, io.SeekCurrent)
	if err != nil {
		return r.guarded.WriteTo(w)
	}
	written, err := r.blocks.WriteRange(w, position, r.blocks.Size())
	_, _ = r.Seek(written, io.SeekCurrent) // a step forward within the data cannot fail
	return written, err
}

func (r *seekingReader) ReadAt(p []byte, offset int64) (int, error) {
	r.open()
	if r.noIndex != nil {
		return 0, r.noIndex
	}
	return r.blocks.ReadAt(p, offset)
}

func (r *seekingReader) Seek(offset int64, whence int) (int64, error) {
	r.open()
	if r.noIndex != nil {
		return 0, r.noIndex
	}
	if whence == io.SeekCurrent {
		offset, whence = r.guarded.position+offset, io.SeekStart // indexed may be further on
	}
	position, err := r.indexed.Seek(offset, whence)
	if err == nil {
		r.guarded.moveTo(position)
	}
	return position, err
}

func (r *seekingReader) Close() error { return r.guarded.Close() }

// A sharedSource is an io.ReaderAt for what a source holds from start on.
type sharedSource struct {
	io.ReadSeeker
	start int64
	mu    sync.Mutex
}

func (s *sharedSource) ReadAt(p []byte, offset int64) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, err := s.Seek(s.start+offset, io.SeekStart); err != nil {
		return 0, err
	}
	return io.ReadFull(s, p)
}
