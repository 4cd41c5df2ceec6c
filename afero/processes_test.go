//go:build linux

// Other systems skip these tests: they use logrotate, signals and Linux's locks.

package hzipfs_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/codec"
)

// TestLoggerProcess is the program that startLogger runs. It logs numbered lines until
// its input ends, and opens the log anew for each byte of that, as on SIGHUP.
func TestLoggerProcess(t *testing.T) {
	id, path, ok := strings.Cut(os.Getenv("HZIP_TEST_LOGGER"), " ")
	if !ok {
		t.Skip("other tests start this one")
	}
	base := afero.NewOsFs()
	if id == "wrapped" {
		base = wrappingFiles(base)
	}
	z, reopen := hzipfs.New(base), make(chan bool)
	go func() {
		for input := bufio.NewReader(os.Stdin); errorOf(input.ReadByte()) == nil; {
			reopen <- true
		}
		close(reopen)
	}()
	f := open(t, z, path, logFlags)
	for line := 0; ; line++ {
		must(t, errorOf(fmt.Fprintln(f, id, line, strings.Repeat("x", line*line%700))))
		select {
		case more := <-reopen:
			must(t, f.Close())
			if !more {
				fmt.Println("lines:", line+1)
				return
			}
			f = open(t, z, path, logFlags)
		case <-time.After(20 * time.Microsecond):
		}
	}
}

type logger struct {
	*exec.Cmd
	input  io.WriteCloser
	output bytes.Buffer
}

// ownProcess returns the command that runs one test of this program, with a setting.
func ownProcess(t *testing.T, test, setting string) *exec.Cmd {
	args := append(strings.Fields(os.Getenv("HZIP_TEST_EMULATOR")), os.Args[0], "-test.run=^"+test+"$")
	command := exec.CommandContext(t.Context(), args[0], args[1:]...)
	command.Env = append(os.Environ(), setting, "GORACE=atexit_sleep_ms=0")
	return command
}

func startLogger(t *testing.T, id, path string) *logger {
	l := &logger{Cmd: ownProcess(t, "TestLoggerProcess", "HZIP_TEST_LOGGER="+id+" "+path)}
	l.Stdout = &l.output
	var err error
	l.input, err = l.StdinPipe()
	must(t, err, l.Start())
	return l
}

// stop returns how many lines the logger has written without an error.
func (l *logger) stop(t *testing.T) (lines int) {
	if err := errors.Join(l.input.Close(), l.Wait()); err != nil {
		t.Fatalf("%v: %s", err, &l.output)
	}
	must(t, errorOf(fmt.Sscanf(l.output.String(), "lines: %d", &lines)))
	return lines
}

// awaitLine returns once a logger has written to the log.
func awaitLine(t *testing.T, id, path string) {
	z := hzipfs.New(afero.NewOsFs())
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		text, err := afero.ReadFile(z, path)
		if err != nil && !os.IsNotExist(err) {
			t.Fatal(err)
		}
		if bytes.Contains(text, []byte(id+" ")) {
			return
		}
	}
	t.Fatalf("%s has logged nothing", id)
}

// lineNumbers returns the numbers that each writer has in each file, from the oldest file on.
func lineNumbers(t *testing.T, paths []string) map[string][][]int {
	found := map[string][][]int{}
	for i, path := range paths {
		stored, err := os.ReadFile(path)
		must(t, err)
		text, err := codec.Decode(nil, stored)
		// copytruncate may copy half of the last write, as it does half a line on a bare disk.
		if i == len(paths)-1 || !errors.Is(err, io.ErrUnexpectedEOF) {
			must(t, err)
		}
		for line := range strings.Lines(string(text)) {
			words := strings.Fields(line)
			number, err := strconv.Atoi(words[1])
			must(t, err)
			if found[words[0]] == nil {
				found[words[0]] = make([][]int, len(paths))
			}
			found[words[0]][i] = append(found[words[0]][i], number)
		}
	}
	return found
}

func TestRealProcessesAndLogrotate(t *testing.T) {
	if _, err := exec.LookPath("logrotate"); err != nil && os.Getenv("HZIP_TEST_TOOLS") == "" {
		t.Skip("logrotate is not installed")
	}
	const rotations = 10
	filter := buildCommand(t)
	for _, mode := range []string{"create", "copytruncate"} {
		t.Run(mode, func(t *testing.T) {
			dir := t.TempDir()
			log, conf := filepath.Join(dir, "log"), filepath.Join(dir, "conf")
			must(t, os.WriteFile(conf, fmt.Appendf(nil, "%s.hzip {\nrotate 99\n%s\n}\n", log, mode), 0o644), os.Chmod(dir, 0o755))
			loggers := map[string]*logger{"first": startLogger(t, "first", log), "wrapped": startLogger(t, "wrapped", log)}
			var paths []string
			for i := range rotations {
				for id := range loggers {
					awaitLine(t, id, log)
				}
				script := fmt.Sprintf("echo shell %d | %s >> log.hzip && echo live %[1]d | %[2]s --flush-every 1ms >> log.hzip && logrotate -f -s state conf", i, filter)
				shell := exec.CommandContext(t.Context(), "sh", "-c", script)
				shell.Dir = dir
				// logrotate complains if a logger has made the new file first, and renames that.
				if output, err := shell.CombinedOutput(); err != nil && !bytes.Contains(output, []byte("already exists")) {
					t.Fatalf("%v: %s", err, output)
				}
				for _, l := range loggers {
					if mode == "create" {
						must(t, errorOf(l.input.Write([]byte{0})))
					}
				}
				paths = append(paths, fmt.Sprint(log, ".hzip.", rotations-i))
			}
			written := map[string]int{"shell": rotations, "live": rotations}
			for id := range loggers {
				awaitLine(t, id, log)
			}
			for id, l := range loggers {
				written[id] = l.stop(t)
			}

			found := lineNumbers(t, append(paths, log+".hzip"))
			for id, count := range written {
				next := 0
				for _, numbers := range found[id] {
					for i, number := range numbers {
						// copytruncate drops what is written between its copy and its truncation.
						mayHaveGap := i == 0 && mode == "copytruncate" && loggers[id] != nil
						if number < next || number > next && !mayHaveGap {
							t.Fatalf("%s: line %d stands where %d should", id, number, next)
						}
						next = number + 1
					}
				}
				if next != count {
					t.Errorf("%s has written %d lines, and the logs end at %d", id, count, next)
				}
			}
		})
	}
}

// A limit on the size of files tears a write just as a full disk does.
func TestAWriteThatTheSystemCutsShort(t *testing.T) {
	if os.Getenv("HZIP_TEST_LIMIT") == "" { // the limit would hit the test's own log too
		if output, err := ownProcess(t, t.Name(), "HZIP_TEST_LIMIT=1").CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		return
	}
	base := onDisk(t)
	f := open(t, hzipfs.New(base), "log", logFlags)
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	var want []byte
	for room := range uint64(110) {
		info, err := base.Stat("log.hzip")
		must(t, err, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(info.Size()) + room, Max: limit.Max}))
		_, writeErr := f.Write(bytes.Repeat(logLine(0), 2))
		must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
		wantError(t, writeErr, syscall.EFBIG)
		wantStored(t, base, "log.hzip", want)
		must(t, errorOf(f.Write(logLine(int(room)))))
		want = append(want, logLine(int(room))...)
	}
	must(t, f.Close())
	wantStored(t, base, "log.hzip", want)
}
