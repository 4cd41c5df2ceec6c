package store

import (
	"bytes"
	"cmp"
	"io"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// A measured is what was found in a file when it had some stored size.
type measured struct {
	stored, plain int64
	view          *codec.ReaderAt // nil unless the file is open
	// ends are the first and the last bytes. They hold the checksums of the first and the last frame,
	// so a file that still has them there has only been appended to.
	ends []byte
	file *backend.Info
}

const (
	maxMeasured = 1024
	// minMeasured is the stored size up to which one read gives all footers.
	minMeasured = 8 << 10
)

func measure(file *basefs.File, plain int64, view *codec.ReaderAt) (*measured, error) {
	ends, err := readEnds(file, file.Size())
	return &measured{stored: file.Size(), plain: plain, view: view, ends: ends, file: file.Info()}, err
}

func readEnds(file *basefs.File, stored int64) ([]byte, error) {
	size := min(stored, basefs.HeadSize)
	ends := make([]byte, 2*size)
	_, firstErr := file.ReadAt(ends[:size], 0)
	_, lastErr := file.ReadAt(ends[size:], stored-size)
	return ends, cmp.Or(firstErr, lastErr)
}

// isStartOf is false for nil.
func (m *measured) isStartOf(file *basefs.File) bool {
	if m == nil || m.file.IsOtherFile(file.Info()) || m.stored > file.Size() {
		return false
	}
	now, err := readEnds(file, m.stored)
	return err == nil && bytes.Equal(now, m.ends)
}

func (t *Table) remember(file *basefs.File, plain int64) {
	m, err := measure(file, plain, nil)
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.measured) == maxMeasured {
		clear(t.measured)
	}
	if err == nil {
		t.measured[file.Key()] = m
	}
}

// plainSize returns the size of a file or, if it is damaged, of its intact start. It reads only the footers that it has not seen before.
func (t *Table) plainSize(file *basefs.File) (int64, error) {
	t.mu.Lock()
	m := t.measured[file.Key()]
	t.mu.Unlock()
	if m.isStartOf(file) {
		if m.stored == file.Size() {
			return m.plain, nil
		} else if added, ok := plainSizeFrom(file, m.stored); ok {
			t.remember(file, m.plain+added)
			return m.plain + added, nil
		}
	}
	view, err := openAny(file, nil, nil)
	if view == nil {
		return 0, err
	}
	if view.Err() == nil && file.Size() > minMeasured {
		t.remember(file, view.Size())
	}
	return view.Size(), nil
}

// plainSizeFrom measures the frames from a stored offset on. It reports false unless there
// are some, and they are whole and stand alone.
func plainSizeFrom(file *basefs.File, offset int64) (int64, bool) {
	rest := file.Size() - offset
	if rest <= 0 {
		return 0, false
	}
	frames, err := codec.NewReaderAt(io.NewSectionReader(file, offset, rest), rest)
	if err != nil {
		return 0, false
	}
	return frames.Size(), true
}
