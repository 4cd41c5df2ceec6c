package codec_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/hzip/hzip/codec"
)

// A logFile opens one file twice. Appends need O_APPEND, and with that an os.File refuses WriteAt.
type logFile struct {
	*os.File
	repairer *os.File
}

func openLogFile(path string) (*logFile, error) {
	appender, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND|os.O_CREATE, 0o644)
	if err != nil {
		return nil, err
	}
	repairer, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, errors.Join(err, appender.Close())
	}
	f := &logFile{File: appender, repairer: repairer}
	first, _ := appender.Stat() // after a failure, SameFile reports false
	second, _ := repairer.Stat()
	if !os.SameFile(first, second) { // a repair must never land in another file
		return nil, errors.Join(errors.New("the log was moved while it was opened"), f.Close())
	}
	return f, nil
}

func (f *logFile) WriteAt(p []byte, offset int64) (int, error) { return f.repairer.WriteAt(p, offset) }
func (f *logFile) Close() error                                { return errors.Join(f.File.Close(), f.repairer.Close()) }

// Shared must report true unless no other program can have the file open.
func (f *logFile) Shared() bool { return true }

// A Log on an os.File. A crash has left half a frame at the end, which the next Write repairs.
func ExampleLog() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is temporary
	path := filepath.Join(dir, "app.log.hzip")
	torn := codec.Encode(nil, []byte("lost in a crash\n"))[:12]
	if err := os.WriteFile(path, append(codec.Encode(nil, []byte("started\n")), torn...), 0o644); err != nil {
		log.Panic(err)
	}

	file, err := openLogFile(path)
	if err != nil {
		log.Panic(err)
	}
	_, err = codec.NewLog(file).Write(codec.Encode(nil, []byte("started again\n")))
	if err := errors.Join(err, file.Close()); err != nil {
		log.Panic(err)
	}

	stored, readErr := os.ReadFile(path)
	text, err := codec.Decode(nil, stored)
	if err := errors.Join(readErr, err); err != nil {
		log.Panic(err)
	}
	fmt.Print(string(text))
	// Output:
	// started
	// started again
}
