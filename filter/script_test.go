package filter_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hzip/hzip/filter"
)

func TestMain(m *testing.M) {
	run := func() { os.Exit(filter.Main(os.Args)) }
	commands := map[string]func(){}
	for _, name := range programNames {
		commands[name] = run
	}
	testscript.Main(emulated{m}, commands)
}

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

var programNames = []string{"hzipfilter", "unhzip", "hzipcat", "hzipgrep"}

// emulated runs the tests. If the kernel cannot start this program, it first puts
// scripts on the PATH that start it through the emulator in HZIP_TEST_EMULATOR.
type emulated struct{ tests *testing.M }

func (e emulated) Run() int {
	emulator := os.Getenv("HZIP_TEST_EMULATOR")
	if emulator == "" {
		return e.tests.Run()
	}
	for _, name := range programNames {
		if err := startThrough(emulator, name); err != nil {
			fmt.Fprintln(os.Stderr, err)
			return 1
		}
	}
	return e.tests.Run()
}

func startThrough(emulator, name string) error {
	path, err := exec.LookPath(name)
	if err != nil {
		return err
	}
	emulator, err = exec.LookPath(emulator) // a script may change the PATH
	if err != nil {
		return err
	}
	program := path + ".emulated"
	if err := os.Rename(path, program); err != nil {
		return err
	}
	// Scripts do not inherit G_SLICE, without which qemu 7 may deadlock when the program starts another.
	script := fmt.Sprintf("#!/bin/sh\nG_SLICE=always-malloc exec %s -0 %s '%s' \"$@\"\n", emulator, name, program)
	return os.WriteFile(path, []byte(script), 0o755)
}

func TestScripts(t *testing.T) {
	golden, err := filepath.Abs("../testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Condition:           condition,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GOLDEN", golden)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv("LC_ALL", "C")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "sample": sample, "damage": damage,
		},
	})
}

func number(ts *testscript.TestScript, text string) int {
	n, err := strconv.Atoi(text)
	ts.Check(err)
	return n
}

// exits STATUS PROGRAM ARG... is exec for a program that must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err, status := ts.Exec(args[1], args[2:]...), 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if status != number(ts, args[0]) {
		ts.Fatalf("exit status %d", status)
	}
}

// condition answers [root], and [no:PROGRAM], on which scripts skip. CI sets HZIP_TEST_TOOLS,
// which makes a missing program an error.
func condition(name string) (bool, error) {
	if name == "root" {
		return os.Geteuid() == 0, nil
	}
	program, ok := strings.CutPrefix(name, "no:")
	if !ok {
		return false, fmt.Errorf("unknown condition %q", name)
	}
	_, err := exec.LookPath(program)
	if os.Getenv("HZIP_TEST_TOOLS") != "" {
		return false, err
	}
	return err != nil, nil
}

// sample FILE SIZE writes numbered lines of made-up words.
func sample(ts *testscript.TestScript, _ bool, args []string) {
	size := number(ts, args[1])
	r, text := rand.New(rand.NewPCG(1, uint64(size))), []byte(nil)
	for line := 1; len(text) < size; line++ {
		for range r.IntN(60) {
			text = append(text, " etaoinshrdlu"[int(r.ExpFloat64()*4)%13])
		}
		text = fmt.Appendf(text, " #%d#\n", line)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), text[:size], 0o644))
}

// damage FILE OFFSET flips a bit.
func damage(ts *testscript.TestScript, _ bool, args []string) {
	data := []byte(ts.ReadFile(args[0]))
	data[number(ts, args[1])] ^= 4
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o644))
}
