// Package logfile lets the command append to a log that other programs write too.
package logfile

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/ondisk"
)

// A Writer takes whole frames, and appends them as a codec.Log does.
type Writer struct {
	file logFile
	log  *codec.Log // nil if the file is no log, or the system cannot open it again
	warn func(error)
}

// Open returns a Writer to out, which Appends. Frames go even behind data at which a reader will
// stop, or which may not be read. warn is told of that, once.
func Open(out *os.File, warn func(error)) *Writer {
	file := logFile{WriteSeeker: out}
	file.editor, file.editorErr = reopen(out)
	w := &Writer{file: file, warn: warn}
	if file.editorErr == nil || errors.Is(file.editorErr, fs.ErrPermission) {
		w.log = codec.NewLog(file)
	}
	return w
}

// reopen opens the same file for reading and, unless it is append-only, for writing. It marks it as a log.
func reopen(file *os.File) (*os.File, error) {
	editor, err := ondisk.Reopen(file, os.O_RDWR)
	if err != nil {
		editor, err = ondisk.Reopen(file, os.O_RDONLY)
	}
	if err == nil {
		ondisk.MarkAsLog(editor, true)
	}
	return editor, err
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
func (w *Writer) Close() {
	if w.file.editor != nil {
		_ = w.file.editor.Close() // its writes have been checked
	}
}

// A logFile appends through the shell's descriptor, which can do nothing else.
type logFile struct {
	io.WriteSeeker
	editor    *os.File
	editorErr error // why there is none
}

func (f logFile) Shared() bool { return true }

func (f logFile) ReadAt(p []byte, offset int64) (int, error) {
	if f.editor == nil {
		return 0, f.editorErr
	}
	return f.editor.ReadAt(p, offset)
}

func (f logFile) WriteAt(p []byte, offset int64) (int, error) {
	if f.editor == nil {
		return 0, f.editorErr
	}
	return f.editor.WriteAt(p, offset)
}
