package safefile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func commitOne(f *File) (result error) {
	Commit([]*File{f}, func(_ int, err error) { result = err })
	return result
}

func TestCommitKeepsAFileThatCameMeanwhile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	f, err := Create(path, Options{Durable: true})
	must(t, err, os.WriteFile(path, []byte("theirs"), 0o644))
	err = commitOne(f)
	f.Discard()
	got, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(filepath.Dir(path)); !errors.Is(err, fs.ErrExist) || string(got) != "theirs" || len(left) != 1 {
		t.Errorf("got %v, %q and %d files", err, got, len(left))
	}
}

func TestChangedSourceIsNotRemoved(t *testing.T) {
	const clockTick = 30 * time.Millisecond // of the clock for file times, with a margin
	old := time.Now().Add(-time.Hour)
	for name, change := range map[string]func(path string) error{
		"unchanged": nil,
		"grown":     func(path string) error { return os.Truncate(path, 5) },
		"rewritten": func(path string) error { return os.WriteFile(path, []byte("DATA"), 0o644) },
		"rewritten under its old time": func(path string) error {
			time.Sleep(clockTick)
			return errors.Join(os.WriteFile(path, []byte("DATA"), 0o644), os.Chtimes(path, old, old))
		},
		"replaced": func(path string) error {
			return errors.Join(os.WriteFile(path+"2", []byte("DATA"), 0o644), os.Chtimes(path+"2", old, old), os.Rename(path+"2", path))
		},
	} {
		if name == "replaced" && runtime.GOOS == "windows" {
			continue // which replaces no open file
		}
		if name == "rewritten under its old time" && runtime.GOOS == "windows" {
			continue // which has no time that a program cannot set
		}
		path := filepath.Join(t.TempDir(), "source")
		must(t, os.WriteFile(path, []byte("data"), 0o644), os.Chtimes(path, old, old))
		f, err := os.Open(path)
		must(t, err)
		info, err := f.Stat()
		must(t, err)
		source, err := Watch(f, info)
		must(t, err)
		_, err = io.ReadAll(f)
		must(t, err)
		var want error
		if change != nil {
			must(t, change(path))
			want = errChanged
		}
		err = source.Remove()
		if _, statErr := os.Stat(path); !errors.Is(err, want) || (statErr == nil) != (change != nil) {
			t.Errorf("%s: Remove gave %v, and Stat %v", name, err, statErr)
		}
		_ = f.Close() // unless Remove has
	}
}

func TestHolesLeaveTheBytesAsTheyAre(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		path, want := filepath.Join(t.TempDir(), "out"), []byte(nil)
		for range r.IntN(6) {
			want = append(append(want, bytes.Repeat([]byte{7}, r.IntN(3)*r.IntN(page))...), make([]byte, r.IntN(3*minHole))...)
		}
		f, err := Create(path, Options{Sparse: true})
		must(t, err)
		for p := range slices.Chunk(want, 1+r.IntN(8*minHole)) {
			_, err := f.Write(p)
			must(t, err)
		}
		must(t, errors.Join(f.Finish()), commitOne(f))
		f.Discard()
		if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("got %d other bytes for %d: %v", len(got), len(want), err)
		}
	}
}
