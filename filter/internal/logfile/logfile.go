// Package logfile lets the command append to a log that other programs write too.
package logfile

import (
	"errors"
	"io"
	"os"

	"github.com/hzip/hzip/codec"
)

// A Writer takes whole frames, and appends them as a codec.Log does.
type Writer struct {
	file logFile
	log  *codec.Log // nil once the file has proved to be no log
	warn func(error)
}

// Open returns a Writer to out, or nil unless that is a regular file with O_APPEND that can be
// read too. Frames go even behind data at which a reader will stop. warn is told of that, once.
func Open(out *os.File, warn func(error)) *Writer {
	if !Appends(out) {
		return nil
	}
	editor, err := reopen(out)
	if err != nil {
		return nil
	}
	file := logFile{WriteSeeker: out, editor: editor}
	return &Writer{file: file, log: codec.NewLog(file), warn: warn}
}

// Write with no frames only mends the file.
func (w *Writer) Write(frames []byte) (int, error) {
	if w.log != nil {
		n, err := w.log.Write(frames)
		if !errors.Is(err, codec.ErrHeader) {
			w.warnOnce(w.log.Damage())
			return n, err
		}
		w.log = nil
		w.warnOnce(err)
	}
	return w.file.Write(frames)
}

func (w *Writer) warnOnce(damage error) {
	if damage != nil && w.warn != nil {
		w.warn(damage)
		w.warn = nil
	}
}

// Close leaves the file that Open was given open.
func (w *Writer) Close() error { return w.file.editor.Close() }

// A logFile appends through the shell's descriptor, which can do nothing else.
type logFile struct {
	io.WriteSeeker
	editor *os.File
}

func (f logFile) ReadAt(p []byte, offset int64) (int, error)  { return f.editor.ReadAt(p, offset) }
func (f logFile) WriteAt(p []byte, offset int64) (int, error) { return f.editor.WriteAt(p, offset) }
func (f logFile) Shared() bool                                { return true }
