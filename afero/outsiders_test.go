package hzipfs_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/afero"
	"pgregory.net/rapid"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

// A sharedLog has a logger, a shell and a process that truncates, each with an Fs of its own.
type sharedLog struct {
	base              afero.Fs
	logger, truncater afero.Fs
	log, truncated    afero.File // nil while they are closed
	want, unclosed    []string   // lines in the log, and lines written since the truncation
	lines             int
}

func (s *sharedLog) newLine() string {
	s.lines++
	return fmt.Sprintln("line", s.lines)
}

func (s *sharedLog) logALine(t *rapid.T) {
	if s.log == nil {
		s.log = open(t, s.logger, "log", logFlags)
	}
	line := s.newLine()
	must(t, errorOf(s.log.WriteString(line)))
	s.want = append(s.want, line)
	if rapid.Bool().Draw(t, "close") {
		must(t, s.log.Close())
		s.log = nil
	}
}

func (s *sharedLog) appendAsAShell(t *rapid.T) {
	line := s.newLine()
	must(t, appendTo(s.base, "log.hzip", codec.Encode(nil, []byte(line))))
	s.want = append(s.want, line)
}

func (s *sharedLog) truncate(t *rapid.T) {
	if s.truncated != nil {
		t.Skip()
	}
	if rapid.Bool().Draw(t, "by Create") {
		s.truncated = open(t, s.truncater, "log", os.O_RDWR|os.O_TRUNC)
	} else {
		s.truncated = open(t, s.truncater, "log", os.O_WRONLY)
		must(t, s.truncated.Truncate(0))
	}
	s.want, s.unclosed = nil, nil
	if rapid.Bool().Draw(t, "write") {
		s.unclosed = []string{s.newLine()}
		must(t, errorOf(s.truncated.WriteString(s.unclosed[0])))
	}
}

func (s *sharedLog) closeAndCheck(t *rapid.T) {
	if s.truncated != nil {
		must(t, s.truncated.Close())
		s.want = append(s.want, s.unclosed...)
		s.truncated = nil
	}
	for _, z := range []afero.Fs{s.logger, s.truncater} {
		wantFile(t, z, "log", []byte(strings.Join(s.want, "")))
	}
}

func TestATruncationDropsOnlyTheLinesBeforeIt(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		layers := []afero.Fs{base}
		if runtime.GOOS == "linux" && base.Name() == "OsFs" { // elsewhere a wrapper hides that a log is open
			layers = append(layers, wrappingFiles(base))
		}
		for _, layer := range layers {
			rapid.Check(t, func(t *rapid.T) {
				s := &sharedLog{base: base, logger: hzipfs.New(layer), truncater: hzipfs.New(layer)}
				write(t, base, "log.hzip", codec.Encode(nil, nil))
				defer func() {
					for _, f := range []afero.File{s.log, s.truncated} {
						if f != nil {
							_ = f.Close() // the test is over
						}
					}
				}()
				t.Repeat(map[string]func(*rapid.T){"log": s.logALine, "shell": s.appendAsAShell, "truncate": s.truncate, "close": s.closeAndCheck})
				s.closeAndCheck(t)
			})
		}
	})
}

func TestALoggerThatNeverPausesLosesNoLineToATruncation(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux shows that another process has a log open")
	}
	base := onDisk(t)
	log := open(t, hzipfs.New(base), "log", logFlags)
	for range 20 {
		truncated := open(t, hzipfs.New(base), "log", os.O_WRONLY|os.O_TRUNC)
		inParallel(t, 2, func(i int) (err error) {
			if i == 0 {
				return errors.Join(errorOf(truncated.WriteString("new\n")), truncated.Close())
			}
			for range 100 {
				err = errors.Join(err, errorOf(log.WriteString("line\n")))
			}
			return err
		})
		got, err := afero.ReadFile(hzipfs.New(base), "log")
		if err != nil || bytes.Count(got, []byte("line\n")) != 100 || bytes.Count(got, []byte("new\n")) != 1 {
			t.Fatalf("got %q, %v", got, err)
		}
	}
	must(t, log.Close())
}

func TestTwoWritersOfANewFileAreNeverJoined(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		first := open(t, z, "doc", os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
		second := open(t, hzipfs.New(base), "doc", os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
		must(t, errorOf(first.WriteString("first")), errorOf(second.WriteString("second")), first.Close())
		wantMessage(t, second.Close(), "changed from outside")
		wantFile(t, z, "doc", []byte("first"))
	})
}

func TestATruncationBeneathAWriterIsAnError(t *testing.T) {
	data := testfs.Data(12*blockSize, 1)
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		for i, layer := range []afero.Fs{base, wrappingFiles(base)} {
			for _, old := range [][]byte{nil, []byte("old")} {
				z, name := hzipfs.New(layer, hzipfs.WithConcurrency(1)), fmt.Sprint("doc", i, len(old))
				if old != nil {
					write(t, z, name, old)
				}
				f := open(t, z, name, os.O_WRONLY|os.O_CREATE)
				must(t, errorOf(f.WriteAt(data, int64(len(old)))), open(t, base, name+".hzip", os.O_WRONLY|os.O_TRUNC).Close())
				_, writeErr := f.WriteAt(data, int64(len(old)+len(data)))
				if errors.Join(writeErr, f.Close()) == nil {
					t.Errorf("%T, after %q: the truncation went unnoticed", layer, old)
				}
				if stored, _ := afero.ReadFile(base, name+".hzip"); len(stored) > 0 {
					t.Errorf("%d bytes were written behind the truncation", len(stored))
				}
			}
		}
	})
}

func TestAWriterWithoutAppendOverwritesNoLine(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		data := testfs.Data(8*blockSize, 1)
		f := open(t, hzipfs.New(base, hzipfs.WithConcurrency(1)), "log", os.O_WRONLY|os.O_CREATE)
		must(t, errorOf(f.Write(data)), appendTo(base, "log.hzip", codec.Encode(nil, []byte("a line"))))
		wantMessage(t, errors.Join(errorOf(f.Write(data)), f.Close()), "changed from outside")
		if got := recovered(t, base, "log.hzip"); !slices.Equal([]byte(got), append(data, "a line"...)) {
			t.Errorf("%d bytes are left, and end in %q", len(got), got[max(len(got)-9, 0):])
		}
	})
}
