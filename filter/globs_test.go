//go:build linux

// Other systems skip these tests: they compare with GNU grep.

package filter_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// searched returns the files in which a program finds the empty pattern, and its exit status.
func searched(program, dir, locale string, args []string) (files []string, status int) {
	grep := exec.Command(program, append([]string{"-ls", "-e", ""}, args...)...)
	grep.Dir = dir
	grep.Env = append(os.Environ(), "LC_ALL="+locale, "GORACE=atexit_sleep_ms=0")
	listed, _ := grep.Output() // the status tells
	return slices.Sorted(strings.Lines(string(listed))), grep.ProcessState.ExitCode()
}

func TestGlobsSelectWhatGNUGrepSelects(t *testing.T) {
	version, err := exec.Command("grep", "--version").Output()
	if !bytes.Contains(version, []byte("GNU grep")) && os.Getenv("HZIP_TEST_TOOLS") == "" {
		t.Skip("GNU grep is not installed:", err)
	}
	dir := t.TempDir()
	files := []string{"a1.log", "a_1.log", "a-1.log", "A", "[a]", `a\`, "]", "é", "sub/a", "sub/b1.log", "sub/a1/sub"}
	for _, file := range files {
		path := filepath.Join(dir, file)
		if os.MkdirAll(filepath.Dir(path), 0o755) != nil || os.WriteFile(path, []byte("x\n"), 0o644) != nil {
			t.Fatal("cannot make", path)
		}
	}
	compare := func(t rapid.TB, locale string, args ...string) {
		got, gotStatus := searched("hzipgrep", dir, locale, args)
		want, wantStatus := searched("grep", dir, locale, args)
		if !slices.Equal(got, want) || gotStatus != wantStatus {
			t.Fatalf("%q selects %q with status %d, want %q with %d", args, got, gotStatus, want, wantStatus)
		}
	}
	for _, option := range []string{"--include=*[[:digit:]].log", "--include=*[_-]1.log", "--exclude=sub/*", "--include=[[:lower:]]"} {
		for _, locale := range []string{"C", "C.UTF-8"} {
			compare(t, locale, option, "-r")
			compare(t, locale, append([]string{option}, files...)...)
		}
	}

	pieces := rapid.SampledFrom(strings.Fields(`* * * * ? a 1 .log sub sub/ / A [ ] [! [^ - \ _ [a-z] [_-] []a] [!a] [[:digit:]] [:upper:] [[=a=]] [[.a.]-c]`))
	option := rapid.Custom(func(t *rapid.T) string {
		name := rapid.SampledFrom([]string{"--include=", "--exclude=", "--exclude-dir="}).Draw(t, "option")
		return name + strings.Join(rapid.SliceOfN(pieces, 1, 4).Draw(t, "pattern"), "")
	})
	operands := rapid.SampledFrom([][]string{{"-r"}, {"-r", "."}, {"-r", "sub/", "./sub/a1"}, {"sub", "sub//a"}, files})
	rapid.Check(t, func(t *rapid.T) {
		compare(t, "C", slices.Concat(rapid.SliceOfN(option, 1, 3).Draw(t, "options"), operands.Draw(t, "operands"))...)
	})
}
