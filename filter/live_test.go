//go:build unix

// Other systems skip these tests: they need a Unix shell.

package filter_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hzip/hzip/codec"
)

// A liveLog is a running command that writes log.hzip.
type liveLog struct {
	*testing.T
	path    string
	command *exec.Cmd
	in      io.WriteCloser
}

func startLiveLog(t *testing.T, path, arguments string) *liveLog {
	l := &liveLog{T: t, path: path}
	l.command = exec.CommandContext(t.Context(), "sh", "-c", "exec hzipfilter "+arguments+` "$1"`, "sh", path)
	var err error
	l.in, err = l.command.StdinPipe()
	must(t, err, l.command.Start())
	return l
}

func (l *liveLog) feed(text string) {
	_, err := io.WriteString(l.in, text)
	must(l.T, err)
}

// await returns once the log holds want.
func (l *liveLog) await(want string) {
	l.Helper()
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(time.Millisecond) {
		stored, _ := os.ReadFile(l.path) // it may not exist yet
		got, err := codec.Decode(nil, stored)
		if err == nil && string(got) == want {
			return
		}
		if time.Now().After(deadline) {
			l.Fatalf("the log holds %.99q, want %.99q: %v", got, want, err)
		}
	}
}

func (l *liveLog) finish() { must(l.T, l.in.Close(), l.command.Wait()) }

func TestAFrameOfALogEndsWithALine(t *testing.T) {
	var text strings.Builder
	for line := 0; text.Len() < 3<<20; line++ {
		fmt.Fprintf(&text, "this is line %d\n", line)
	}
	path := filepath.Join(t.TempDir(), "log.hzip")
	l := startLiveLog(t, path, "--flush-every 1h >>")
	l.feed(text.String())
	l.finish()
	l.await(text.String())
	stored, err := os.ReadFile(path)
	must(t, err)
	frames := bytes.Split(stored, []byte(codec.Magic))[1:]
	for _, frame := range frames {
		plain, err := codec.Decode(nil, slices.Concat([]byte(codec.Magic), frame))
		if err != nil || len(frames) < 3 || !bytes.HasSuffix(plain, []byte("\n")) {
			t.Fatalf("one of %d frames ends in %q: %v", len(frames), plain[max(len(plain)-20, 0):], err)
		}
	}
}

func TestALiveLogKeepsOthersLinesAndSurvivesATruncation(t *testing.T) {
	for _, output := range []string{">>", "-o", "-f -o /dev/fd/3 3>"} {
		path := filepath.Join(t.TempDir(), "log.hzip")
		l := startLiveLog(t, path, "--flush-every 1ms "+output)
		l.feed("first\n")
		l.await("first\n")

		other := startLiveLog(t, path, ">>")
		other.feed("other\n")
		other.finish()
		l.feed("second\n")
		l.await("first\nother\nsecond\n")

		must(t, os.Truncate(path, 0)) // as logrotate's copytruncate does
		l.feed("third\n")
		l.await("third\n")

		l.path += ".1"
		must(t, os.Rename(path, l.path))
		l.feed("fourth\n")
		l.finish()
		l.await("third\nfourth\n")
	}
}

func TestALogThatMayNotBeReadGetsAWarning(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems never read the log")
	}
	path := filepath.Join(t.TempDir(), "log.hzip")
	must(t, os.WriteFile(path, codec.Encode(nil, []byte("torn"))[:9], 0o200))
	line := `echo next | hzipfilter >> "$1"`
	if os.Geteuid() == 0 {
		line = `echo next | setpriv --bounding-set -dac_override,-dac_read_search hzipfilter >> "$1"`
	}
	messages, err := exec.CommandContext(t.Context(), "sh", "-c", line, "sh", path).CombinedOutput()
	if err != nil || !strings.Contains(string(messages), "cannot be checked: permission denied; if it is incomplete, only --recover") {
		t.Errorf("got %q, %v", messages, err)
	}
	must(t, os.Chmod(path, 0o600))
	if stored, err := os.ReadFile(path); !bytes.HasSuffix(stored, codec.Encode(nil, []byte("next\n"))) {
		t.Errorf("the log holds %q: %v", stored, err)
	}
}

func TestALiveLogIsNotRecompressed(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux tells that a file is open for writing")
	}
	path := filepath.Join(t.TempDir(), "log.hzip")
	l := startLiveLog(t, path, "--flush-every 1ms >>")
	for _, text := range []string{"a\n", "a\na\n"} {
		l.feed("a\n")
		l.await(text)
	}
	complaint, err := exec.CommandContext(t.Context(), "hzipfilter", "--recompress", path).CombinedOutput()
	if err == nil || !strings.Contains(string(complaint), "open for writing") {
		t.Errorf("%v: %s", err, complaint)
	}
	l.feed("b\n")
	l.finish()
	must(t, exec.CommandContext(t.Context(), "hzipfilter", "--recompress", path).Run())
	l.await("a\na\nb\n")
}
