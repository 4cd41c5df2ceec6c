// Package claim lets workers read one file in parallel. Each takes its stretch
// in turn, which is quick, and reads it later. Copying out of the page cache
// costs as much as coding, so reading in turn would leave the others waiting.
package claim

import (
	"fmt"
	"io"
	"os"
	"runtime"
)

// minSize is the size from which a claim is worth its system calls.
const minSize = 16 << 10

// errShrunk reports that a claimed stretch is no longer there.
var errShrunk = fmt.Errorf("the file shrank while it was read: %w", io.ErrUnexpectedEOF)

// A Source hands out stretches of a file. The zero value has none.
type Source struct {
	file *os.File
	size int64 // 0 until it is needed
}

// From returns a Source that has stretches only if r is a regular file. A wrapper
// will not do: its ReadAt may not agree with its Read.
func From(r io.Reader) Source {
	file, _ := r.(*os.File)
	if runtime.GOOS != "linux" { // elsewhere, reads out of order may defeat read-ahead
		file = nil
	}
	return Source{file: file}
}

// Measure notes the file's size, once. Whatever it loses after that is an error.
func (s *Source) Measure() {
	if s.file != nil && s.size == 0 {
		if info, err := s.file.Stat(); err == nil && info.Mode().IsRegular() {
			s.size = info.Size()
		}
	}
}

// A Stretch is a read that is still to be done. The zero value does nothing.
type Stretch struct {
	file   *os.File
	dst    []byte
	offset int64
}

// Take moves the file's offset past the bytes for dst. If it reports false, the
// caller reads them as usual, and meets any error then.
func (s *Source) Take(dst []byte) (Stretch, bool) {
	if s.file == nil || len(dst) < minSize {
		return Stretch{}, false
	}
	s.Measure()
	offset, err := s.file.Seek(0, io.SeekCurrent)
	if err == nil && int64(len(dst)) <= s.size-offset {
		if _, err := s.file.Seek(int64(len(dst)), io.SeekCurrent); err == nil {
			return Stretch{s.file, dst, offset}, true
		}
	}
	s.file = nil
	return Stretch{}, false
}

// Read fills the stretch's buffer. It may run in parallel with any other call.
func (s Stretch) Read() error {
	if s.file == nil {
		return nil
	}
	_, err := s.file.ReadAt(s.dst, s.offset)
	if err == io.EOF {
		return errShrunk
	}
	if err != nil {
		return err
	}
	// A read beside a truncation can give zeros in place of the bytes that were cut off.
	info, err := s.file.Stat()
	if err == nil && info.Size() < s.offset+int64(len(s.dst)) {
		return errShrunk
	}
	return err
}
