//go:build unix

// Other systems skip these tests: they send Unix signals.

package filter_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestSignalLeavesTheSourceAndNothingElse(t *testing.T) {
	const size = 1 << 40 // all a hole, and far more than is read before the signal
	for _, s := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGQUIT, syscall.SIGXCPU, syscall.SIGTRAP, syscall.SIGSYS} {
		dir := t.TempDir()
		source := filepath.Join(dir, "large")
		if err := errors.Join(os.WriteFile(source, nil, 0o644), os.Truncate(source, size)); err != nil {
			t.Fatal(err)
		}
		catch(t, s)
		command := exec.CommandContext(t.Context(), "hzipfilter", "--rm", source)
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		for deadline := time.Now().Add(time.Minute); countEntries(t, dir) < 2; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatal("no output was begun")
			}
		}
		err := errors.Join(command.Process.Signal(s), command.Wait())
		if status := command.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != s && (s == syscall.SIGINT || status.ExitStatus() != 128+int(s)) {
			t.Errorf("%v: ended with %v", s, err)
		}
		if info, err := os.Stat(source); err != nil || info.Size() != size || countEntries(t, dir) != 1 {
			t.Errorf("%v: left %d files, and the source: %v", s, countEntries(t, dir), err)
		}
	}
}

func TestSignalEndsTheFrameOfALiveLog(t *testing.T) {
	for _, s := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT} {
		log := filepath.Join(t.TempDir(), "log.hzip")
		catch(t, s)
		for _, line := range []string{"-o " + log, ">> " + log, "--rsyncable >> " + log} {
			before, _ := os.ReadFile(log) // at first there is none
			command := exec.CommandContext(t.Context(), "sh", "-c", "exec hzipfilter --flush-every 10ms "+line)
			in, err := command.StdinPipe()
			if err := errors.Join(err, command.Start()); err != nil {
				t.Fatal(err)
			}
			_, firstErr := io.WriteString(in, "flushed\n")
			for now, deadline := before, time.Now().Add(time.Minute); len(now) == len(before) && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
				now, _ = os.ReadFile(log)
			}
			_, err = io.WriteString(in, "last\n")
			if err := errors.Join(firstErr, err, command.Process.Signal(s)); err != nil || command.Wait() == nil {
				t.Fatalf("%v: %v, or the command ended well", s, err)
			}
		}
		if got, err := exec.CommandContext(t.Context(), "hzipcat", log).Output(); err != nil || string(got) != strings.Repeat("flushed\nlast\n", 3) {
			t.Errorf("%v: got %q, %v", s, got, err)
		}
	}
}

// catch gives child processes the default action for s. A shell's background job
// ignores SIGINT, and would pass that on.
func catch(t *testing.T, s os.Signal) {
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, s)
	t.Cleanup(func() { signal.Stop(caught) })
}

func countEntries(t *testing.T, dir string) int {
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	return len(entries)
}

func TestALiveLogInAFileIsWholeAfterEachFlushAndAfterSIGKILL(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log.hzip")
	run := func(line string) string {
		output, _ := exec.CommandContext(t.Context(), "sh", "-c", line, "sh", log).CombinedOutput() // the text tells
		return string(output)
	}
	for i, redirection := range []string{"-o", ">", ">>", "--rsyncable >>"} {
		command := exec.CommandContext(t.Context(), "sh", "-c", "exec hzipfilter --flush-every 10ms "+redirection+" "+log)
		in, err := command.StdinPipe()
		if err := errors.Join(err, command.Start()); err != nil {
			t.Fatal(err)
		}
		line := fmt.Sprintln("line", i)
		_, err = io.WriteString(in, line)
		for deadline := time.Now().Add(time.Minute); err == nil && run(`hzipfilter -dc --offset -7 "$1"`) != line; {
			if time.Now().After(deadline) {
				t.Fatalf("%s: the log cannot be read from its end", redirection)
			}
		}
		if err := errors.Join(err, command.Process.Kill()); err != nil || command.Wait() == nil {
			t.Fatalf("%v, or the command ended well", err)
		}
	}
	if got := run(`hzipfilter -s line --lines "$1"`); got != "line 1\nline 2\nline 3\n" {
		t.Errorf("got %q", got)
	}
}
