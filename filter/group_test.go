//go:build linux

// Other systems skip these tests: they need Linux's limits and signals.

package filter_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/hzip/hzip/codec"
)

func fillTree(t *testing.T, dir string, files int, text []byte) {
	for i := range files {
		must(t, os.WriteFile(filepath.Join(dir, fmt.Sprint("f", i)), text, 0o644))
	}
}

// finishTree runs the command to its end, and checks that only the outputs are left.
func finishTree(t *testing.T, dir string, files int) {
	t.Helper()
	if output, err := exec.CommandContext(t.Context(), "hzipfilter", "-r", "--rm", dir).CombinedOutput(); err != nil {
		t.Fatalf("%v: %.300s", err, output)
	}
	outputs, err := filepath.Glob(filepath.Join(dir, "f*.hzip"))
	if err != nil || len(outputs) != files || countEntries(t, dir) != files {
		t.Fatalf("%d outputs among %d files, want %d", len(outputs), countEntries(t, dir), files)
	}
}

func TestASecondRunCompletesTheJobAfterASignal(t *testing.T) {
	const files = 2500
	for _, s := range []syscall.Signal{syscall.SIGTERM, syscall.SIGPIPE} {
		dir := t.TempDir()
		fillTree(t, dir, files, []byte("text"))
		command := exec.CommandContext(t.Context(), "hzipfilter", "-rv", "--rm", dir)
		messages, err := command.StderrPipe()
		must(t, err)
		if s == syscall.SIGPIPE {
			must(t, command.Start())
			_, err := bufio.NewReader(messages).ReadString('\n')
			must(t, err, messages.Close())
		} else {
			must(t, command.Start())
			// The first group is then in the middle of its commit.
			for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); {
				if _, err := os.Stat(filepath.Join(dir, "f0.hzip")); err == nil {
					break
				}
			}
			must(t, command.Process.Signal(s))
			_, _ = io.Copy(io.Discard, messages) // it ends with the process
		}
		_ = command.Wait() // the status tells
		if status := command.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != s || countEntries(t, dir) != files {
			t.Fatalf("%v: ended with %v, and left %d files", s, command.ProcessState, countEntries(t, dir))
		}
		finishTree(t, dir, files)
	}
}

func TestRemovingSourcesMakesRoomOnAFullDisk(t *testing.T) {
	dir := t.TempDir()
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=13m"); err != nil {
		t.Skip("a small disk cannot be mounted:", err)
	}
	defer func() { must(t, syscall.Unmount(dir, 0)) }()
	fillTree(t, dir, 100, bytes.Repeat([]byte("sixteen letters\n"), 8<<10))
	finishTree(t, dir, 100)
}

func TestAnAppendOnlyLogGoesOnAfterATear(t *testing.T) {
	dir := t.TempDir()
	log := filepath.Join(dir, "log.hzip")
	first := codec.Encode(nil, []byte("first\n"))
	must(t, os.WriteFile(log, append(first, first[:9]...), 0o644))
	if output, err := exec.CommandContext(t.Context(), "chattr", "+a", log).CombinedOutput(); err != nil {
		t.Skipf("a file cannot be made append-only here: %v: %s", err, output)
	}
	defer func() { must(t, exec.CommandContext(t.Context(), "chattr", "-a", log).Run()) }()
	shell := exec.CommandContext(t.Context(), "sh", "-c", "echo next | hzipfilter --flush-every 1s >> log.hzip && ! hzipfilter -dc --recover log.hzip 2>/dev/null")
	shell.Dir = dir
	output, err := shell.CombinedOutput()
	if err != nil || !bytes.HasSuffix(output, []byte("only --recover can read the data that is appended now\nfirst\nnext\n")) {
		t.Errorf("%v: %s", err, output)
	}
}

func TestSearchAnswersBeforeItsInputEnds(t *testing.T) {
	for line, want := range map[string]string{
		"hzipfilter -s ERROR --lines":       "an ERROR\n",
		"hzipfilter -s ERROR --offsets":     "8\n",
		"hzipfilter -qs ERROR":              "",
		"hzipgrep --line-buffered -n ERROR": "2:an ERROR\n",
		"hzipgrep -q ERROR":                 "",
	} {
		words := strings.Fields(line)
		command := exec.CommandContext(t.Context(), words[0], words[1:]...)
		in, inErr := command.StdinPipe()
		out, outErr := command.StdoutPipe()
		must(t, inErr, outErr, command.Start())
		stuck := time.AfterFunc(time.Minute, func() { _ = command.Process.Kill() })
		_, err := in.Write(codec.Encode(nil, []byte("fine\nan ERROR\n")))
		must(t, err)
		got, _ := bufio.NewReader(out).ReadString('\n') // -q ends instead
		_ = in.Close()                                  // unless the command has
		if err := command.Wait(); got != want || err != nil || !stuck.Stop() {
			t.Errorf("%s: got %q, %v", line, got, err)
		}
	}
}
