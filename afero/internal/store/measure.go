package store

import (
	"bytes"
	"io"
	"sync"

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
	if same, known := e.file.Same(file.Info()); known && !same || e.stored > file.Size() {
		return false
	}
	now, err := endingOf(file, e.stored)
	return err == nil && bytes.Equal(now.first, e.first) && bytes.Equal(now.last, e.last)
}

// A sizeCache knows the plain sizes of the files that took long to measure, which are
// logs: each of their frames has a footer to read.
type sizeCache struct {
	mu    sync.Mutex
	known map[backend.Key]measured
}

type measured struct {
	ending
	plain int64
}

const (
	maxMeasured = 1024
	// manyReads is more reads than it takes to measure a file of one frame.
	manyReads = 4
)

func (c *sizeCache) get(key backend.Key) (measured, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	m, ok := c.known[key]
	return m, ok
}

func (c *sizeCache) put(file *basefs.File, plain int64) {
	end, err := endingOf(file, file.Size())
	if err != nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.known == nil || len(c.known) == maxMeasured {
		c.known = map[backend.Key]measured{}
	}
	c.known[file.Key()] = measured{end, plain}
}

// A countingReader counts the calls of ReadAt.
type countingReader struct {
	io.ReaderAt
	calls int
}

func (r *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	r.calls++
	return r.ReaderAt.ReadAt(p, offset)
}

// plainSize returns the size of a file or, if it is damaged, of its intact start.
func (t *Table) plainSize(file *basefs.File) (size int64, err error) {
	err = tryWhileGrowing(file, func() error {
		size, err = t.measureWhole(file)
		return err
	})
	if !isFault(err) {
		return size, err
	}
	view, err := codec.Salvage(file, file.Size())
	if err != nil {
		return 0, err
	}
	return view.Size(), nil
}

// measureWhole reads the footers that the cache has not seen.
func (t *Table) measureWhole(file *basefs.File) (int64, error) {
	if file.Size() == 0 {
		return 0, file.ConfirmEmpty()
	}
	if m, ok := t.sizes.get(file.Key()); ok && m.isStartOf(file) {
		if m.stored == file.Size() {
			return m.plain, nil
		}
		if added, ok := plainSizeFrom(file, m.stored); ok {
			t.sizes.put(file, m.plain+added)
			return m.plain + added, nil
		}
	}
	counted := &countingReader{ReaderAt: file}
	view, err := codec.NewReaderAt(counted, file.Size())
	if err != nil {
		return 0, err
	}
	if counted.calls > manyReads {
		t.sizes.put(file, view.Size())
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
