//go:build linux

// Other systems skip these tests: they delay system calls with strace.

package filter_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hzip/hzip/codec"
)

// delayRenames gives other programs time to act before and after each rename.
var delayRenames = []string{"-e", "inject=/^rename:delay_enter=300ms:delay_exit=100ms"}

// withoutSwap stands for a file system that cannot swap two names.
var withoutSwap = []string{"-e", "inject=renameat2:error=EINVAL:delay_enter=300ms:when=1"}

// recompressBeside runs --recompress on a log, and calls other once the command waits for its rename.
func recompressBeside(t *testing.T, straceOptions []string, other func(path string)) (dir string, err error) {
	dir, _ = dirWithLog(t)
	path := filepath.Join(dir, "in/log.hzip")
	var others sync.WaitGroup
	others.Go(func() {
		// The output gets its mode last. The check for writers follows within the delay.
		for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
			outputs, _ := filepath.Glob(filepath.Join(dir, "in/.hzip-*"))
			if info, err := os.Stat(strings.Join(outputs, "")); err == nil && info.Mode().Perm() != 0o600 {
				break
			}
		}
		time.Sleep(100 * time.Millisecond)
		other(path)
	})
	_, err = traced(t, dir, straceOptions, "--recompress", "in/log.hzip")
	others.Wait()
	return filepath.Dir(path), err
}

// appendLine keeps the log open for a while before it writes.
func appendLine(t *testing.T, path, line string, wait time.Duration) {
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644)
	if err == nil {
		time.Sleep(wait)
		_, err = log.Write(codec.Encode(nil, []byte(line)))
		err = errors.Join(err, log.Close())
	}
	if err != nil {
		t.Error(err)
	}
}

func textOf(t *testing.T, path string) string {
	stored, err := os.ReadFile(path)
	must(t, err)
	plain, err := codec.Decode(nil, stored)
	must(t, err)
	return string(plain)
}

func TestLinesThatAreAppendedDuringTheRenameAreKept(t *testing.T) {
	const writers, linesOfEach = 3, 40
	for name, options := range map[string][]string{"with a swap": delayRenames, "without": withoutSwap} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, _ := recompressBeside(t, options, func(path string) {
				var all sync.WaitGroup
				for writer := range writers {
					all.Go(func() {
						time.Sleep(time.Duration(writer) * 250 * time.Millisecond) // so that each meets another step
						for line := range linesOfEach {
							appendLine(t, path, fmt.Sprintf("<%d %d>", writer, line), time.Millisecond)
						}
					})
				}
				all.Wait()
			})
			text := textOf(t, filepath.Join(dir, "log.hzip"))
			if files, _ := os.ReadDir(dir); strings.Count(text, "<") != writers*linesOfEach || strings.Count(text, "a line") != 100 || len(files) != 1 {
				t.Errorf("%d late lines of %d are in the log, and the folder has %v", strings.Count(text, "<"), writers*linesOfEach, files)
			}
		})
	}
}

func TestAWriterThatOpensTheLogDuringTheRenameKeepsIt(t *testing.T) {
	t.Parallel()
	dir, err := recompressBeside(t, delayRenames, func(path string) { appendLine(t, path, "late", time.Second) })
	if text := textOf(t, filepath.Join(dir, "log.hzip")); err == nil || !strings.HasSuffix(text, "a line\nlate") {
		t.Errorf("the command gave %v, and the log ends in %q", err, text[len(text)-10:])
	}
}

func TestALogThatIsRotatedDuringTheRenameIsKept(t *testing.T) {
	t.Parallel()
	dir, err := recompressBeside(t, delayRenames, func(path string) {
		if err := os.Rename(path, path+".1"); err != nil {
			t.Error(err)
		}
		appendLine(t, path, "new", 0)
	})
	if err == nil || textOf(t, filepath.Join(dir, "log.hzip")) != "new" || len(textOf(t, filepath.Join(dir, "log.hzip.1"))) != 700 {
		t.Errorf("the command gave %v, or a log has changed", err)
	}
}
