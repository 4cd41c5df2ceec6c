// Package spool keeps bytes that are needed again later, in bounded memory.
package spool

import (
	"bytes"
	"io"
	"os"
)

// inMemory is the most that is kept without a file.
const inMemory = 2 << 20

// A Buffer moves to a temporary file when it grows large. The zero value is empty. The caller must Close it.
type Buffer struct {
	held []byte // the bytes after those in the file
	file *os.File
	size int64 // of the file
}

func (b *Buffer) Write(p []byte) (int, error) {
	b.held = append(b.held, p...)
	if len(b.held) < inMemory {
		return len(p), nil
	}
	if b.file == nil {
		file, err := os.CreateTemp("", "hzip-*.tmp")
		if err != nil {
			return 0, err
		}
		_ = os.Remove(file.Name()) // at once where the system allows it, else in Close
		b.file = file
	}
	if _, err := b.file.WriteAt(b.held, b.size); err != nil {
		return 0, err
	}
	b.size += int64(len(b.held))
	b.held = b.held[:0]
	return len(p), nil
}

// Size returns how many bytes the Buffer has.
func (b *Buffer) Size() int64 { return b.size + int64(len(b.held)) }

// ReadAt implements io.ReaderAt.
func (b *Buffer) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < b.size {
		if n, err = b.file.ReadAt(p[:min(int64(len(p)), b.size-offset)], offset); err != nil || n == len(p) {
			return n, err
		}
	}
	rest, err := bytes.NewReader(b.held).ReadAt(p[n:], offset+int64(n)-b.size)
	return n + rest, err
}

// Contents returns a reader of the bytes, which is valid until the next change.
func (b *Buffer) Contents() *io.SectionReader { return io.NewSectionReader(b, 0, b.Size()) }

// Reset makes the Buffer empty.
func (b *Buffer) Reset() {
	b.held = b.held[:0]
	b.size = 0
}

// Close removes the file.
func (b *Buffer) Close() {
	if b.file != nil {
		_, _ = b.file.Close(), os.Remove(b.file.Name()) // its bytes are no longer wanted
	}
}
