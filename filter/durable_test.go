//go:build linux

// Other systems skip these tests: they trace system calls with strace.

package filter_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
)

// traced runs the command in dir under strace, and returns the calls that make files durable or
// change their names. A descriptor is followed by its path.
func traced(t *testing.T, dir string, straceOptions []string, args ...string) (calls string, err error) {
	t.Helper()
	if _, err := exec.LookPath("strace"); err != nil && os.Getenv("HZIP_TEST_TOOLS") == "" {
		t.Skip("strace is not installed")
	}
	trace := filepath.Join(t.TempDir(), "trace")
	options := []string{"-fqy", "-o", trace, "-e", "signal=none", "-e", "trace=/sync,/^rename,/^unlink,/^mkdir"}
	command := exec.CommandContext(t.Context(), "strace", slices.Concat(options, straceOptions, []string{"hzipfilter"}, args)...)
	command.Dir = dir
	err = command.Run()
	text, readErr := os.ReadFile(trace)
	must(t, readErr)
	return string(text), err
}

// wantOrder checks that each pattern matches a call after the one that the last has matched.
func wantOrder(t *testing.T, calls string, patterns ...string) {
	t.Helper()
	rest := calls
	for _, pattern := range patterns {
		match := regexp.MustCompile(pattern).FindStringIndex(rest)
		if match == nil {
			t.Fatalf("%s is missing or too early in:\n%s", pattern, calls)
		}
		rest = rest[match[1]:]
	}
}

const syncsAnOutput = `fsync\(\d+<.*\.tmp>`

func syncs(path string) string   { return `fsync\(\d+<` + regexp.QuoteMeta(path) + `>` }
func renames(name string) string { return `rename.*"` + regexp.QuoteMeta(name) + `"` }
func removes(name string) string { return `unlink.*"` + regexp.QuoteMeta(name) + `"` }

func dirWithFiles(t *testing.T, files int) string {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err, os.Mkdir(filepath.Join(dir, "in"), 0o755))
	fillTree(t, filepath.Join(dir, "in"), files, []byte("text"))
	return dir
}

func TestASourceIsRemovedOnlyOnceItsOutputIsOnDisk(t *testing.T) {
	for _, files := range []int{1, 3, 20} { // alone, in a small group, and in one that shares a sync
		dir := dirWithFiles(t, files)
		calls, err := traced(t, dir, nil, "-r", "--rm", "in")
		must(t, err)
		for i := range files {
			source := fmt.Sprint("in/f", i)
			private := regexp.MustCompile(`(\.hzip-\d+\.tmp).*"` + source + `\.hzip"`).FindStringSubmatch(calls)
			if private == nil {
				t.Fatalf("%s has no output:\n%s", source, calls)
			}
			synced := []string{`fsync\(\d+<.*` + private[1]}
			if strings.Contains(calls, "sync_file_range") {
				synced = []string{`syncfs\(`, `sync_file_range.*` + private[1]}
			}
			wantOrder(t, calls, append(synced, renames(source+".hzip"), syncs(dir+"/in"), removes(source))...)
		}
	}
}

func TestNewFoldersAreOnDiskBeforeASourceIsRemoved(t *testing.T) {
	dir := dirWithFiles(t, 1)
	calls, err := traced(t, dir, nil, "--rm", "--output-dir-mirror", "out", "in/f0")
	must(t, err)
	wantOrder(t, calls, `mkdir.*"out"`, syncs(dir), `mkdir.*"out/in"`, syncs(dir+"/out"),
		syncsAnOutput, renames("out/in/f0.hzip"), syncs(dir+"/out/in"), removes("in/f0"))
}

func TestAnOutputThatIsCopiedIntoPlaceIsSyncedThere(t *testing.T) {
	dir := dirWithFiles(t, 2)
	calls, err := traced(t, dir, []string{"-e", "inject=/^rename:error=EBUSY"}, "-f", "--rm", "-o", "in/f1", "in/f0")
	must(t, err)
	wantOrder(t, calls, syncs(dir+"/in/f1"), removes("in/f0"))
}

func TestASyncThatFailsKeepsTheSource(t *testing.T) {
	for _, path := range []string{"", "in"} { // every sync, or only the folder's
		dir := dirWithFiles(t, 1)
		var only []string
		if path != "" {
			only = []string{"-P", filepath.Join(dir, path)}
		}
		calls, err := traced(t, dir, append(only, "-e", "inject=fsync:error=EIO"), "--rm", "in/f0")
		if _, statErr := os.Stat(filepath.Join(dir, "in/f0")); err == nil || statErr != nil {
			t.Errorf("the command gave %v, and the source %v:\n%s", err, statErr, calls)
		}
	}
}

func TestSynchronousWaitsForAFileAndItsName(t *testing.T) {
	dir := dirWithFiles(t, 1)
	calls, err := traced(t, dir, nil, "--synchronous", "in/f0")
	must(t, err)
	wantOrder(t, calls, syncsAnOutput, renames("in/f0.hzip"), syncs(dir+"/in"))
}

func TestAFileIsReplacedOnlyByOneThatIsOnDisk(t *testing.T) {
	dir := dirWithFiles(t, 2)
	calls, err := traced(t, dir, nil, "-f", "-o", "in/f1", "in/f0")
	must(t, err)
	wantOrder(t, calls, syncsAnOutput, renames("in/f1"))
}

func dirWithLog(t *testing.T) (dir string, stored []byte) {
	dir = dirWithFiles(t, 0)
	stored = bytes.Repeat(codec.Encode(nil, []byte("a line\n")), 100)
	must(t, os.WriteFile(filepath.Join(dir, "in/log.hzip"), stored, 0o644))
	return dir, stored
}

func TestARecompressedFileIsOnDiskBeforeItReplacesTheOld(t *testing.T) {
	dir, _ := dirWithLog(t)
	calls, err := traced(t, dir, nil, "--recompress", "in/log.hzip")
	must(t, err)
	wantOrder(t, calls, syncsAnOutput, renames("in/log.hzip"), syncs(dir+"/in"))
}

func TestRecompressingKeepsTheOldFileAtAnyFault(t *testing.T) {
	for _, fault := range []string{"pwrite64:error=ENOSPC", "fsync:error=EIO", "fsync:signal=KILL", "fchmod:error=EPERM", "/^rename:error=EIO"} {
		dir, stored := dirWithLog(t)
		calls, _, _ := strings.Cut(fault, ":")
		_, err := traced(t, dir, []string{"-e", "trace=" + calls, "-e", "inject=" + fault}, "--recompress", "in/log.hzip")
		if left, _ := os.ReadFile(filepath.Join(dir, "in/log.hzip")); err == nil || !bytes.Equal(left, stored) {
			t.Errorf("%s: the command gave %v, and left %d bytes of %d", fault, err, len(left), len(stored))
		}
	}
}
