package store

import (
	"bytes"
	"io"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// An ending is the first and the last bytes that a file had at some size. They hold the checksums
// of its first and last frames, so a file that still has them there has only been appended to.
type ending struct {
	stored      int64
	first, last []byte
	file        *backend.Info
}

const endingSize = 256

func endingOf(file *basefs.File, stored int64) (ending, error) {
	size := min(stored, endingSize)
	e := ending{stored: stored, first: make([]byte, size), last: make([]byte, size), file: file.Info()}
	if _, err := file.ReadAt(e.first, 0); err != nil {
		return e, err
	}
	_, err := file.ReadAt(e.last, stored-size)
	return e, err
}

func (e ending) isStartOf(file *basefs.File) bool {
	if e.file.IsOtherFile(file.Info()) || e.stored > file.Size() {
		return false
	}
	now, err := endingOf(file, e.stored)
	return err == nil && bytes.Equal(now.first, e.first) && bytes.Equal(now.last, e.last)
}

// A measured is the plain size that a file had at an ending.
type measured struct {
	ending
	plain int64
}

const (
	maxMeasured = 1024
	// minMeasured is the stored size up to which one read gives all footers.
	minMeasured = 8 << 10
)

func (t *Table) remember(file *basefs.File, plain int64) {
	end, err := endingOf(file, file.Size())
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.measured) == maxMeasured {
		clear(t.measured)
	}
	if err == nil {
		t.measured[file.Key()] = measured{end, plain}
	}
}

// plainSize returns the size of a file or, if it is damaged, of its intact start. It reads only the footers that it has not seen before.
func (t *Table) plainSize(file *basefs.File) (int64, error) {
	t.mu.Lock()
	m, ok := t.measured[file.Key()]
	t.mu.Unlock()
	if ok && m.isStartOf(file) {
		if added, ok := plainSizeFrom(file, m.stored); ok || m.stored == file.Size() {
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
