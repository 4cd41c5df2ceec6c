package basefs

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/testfs"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// startFile creates a file, and leaves the append of its contents under way.
func startFile(t *testing.T, base afero.Fs, path, contents string) *File {
	t.Helper()
	f, err := Create(backend.Examine(base), path, backend.Opening{Perm: 0o644})
	must(t, err)
	t.Cleanup(func() { _ = f.Close() }) // the test is over
	_, startErr := f.StartAppend()
	_, err = f.Write([]byte(contents))
	must(t, startErr, err)
	return f
}

func TestAnAppendNoticesATruncation(t *testing.T) {
	for name, sizes := range map[string][]int64{"too short": {2}, "with a hole": {0, 4}} {
		base := afero.NewMemMapFs()
		f := startFile(t, base, "file", "data")
		other, err := base.OpenFile("file", os.O_WRONLY, 0)
		must(t, err)
		for _, size := range sizes {
			must(t, other.Truncate(size))
		}
		if err := f.EndAppend(); !errors.Is(err, ErrChanged) {
			t.Errorf("a file %s gives %v", name, err)
		}
	}
}

// A forgetfulFs loses the end of each new file when that is closed, and reports no error.
type forgetfulFs struct{ afero.Fs }

type forgetfulFile struct{ afero.File }

func (f forgetfulFs) OpenFile(name string, flag int, perm os.FileMode) (afero.File, error) {
	file, err := f.Fs.OpenFile(name, flag, perm)
	return forgetfulFile{file}, err
}

func (f forgetfulFile) Close() error { return errors.Join(f.Truncate(1), f.File.Close()) }

func TestAnUploadThatFallsShortIsAnError(t *testing.T) {
	err := startFile(t, forgetfulFs{afero.NewMemMapFs()}, "file", "data").EndAppend()
	if err == nil || err.Error() != "the base holds 1 bytes of the 4 that were written" {
		t.Errorf("got %v", err)
	}
}

func TestSyncAfterAReplaceSyncsTheFolder(t *testing.T) {
	var calls []testfs.Call
	base := &testfs.Hooked{Fs: afero.NewOsFs(), Before: func(c testfs.Call) error {
		calls = append(calls, c)
		return nil
	}}
	dir := t.TempDir()
	f := startFile(t, base, filepath.Join(dir, "file"), "old")
	must(t, f.EndAppend())
	draft, err := f.Draft(Edit, f.Size())
	must(t, err)
	_, err = draft.Write([]byte("new"))
	must(t, err, draft.EndAppend(), f.Replace(draft, Edit, f.Size(), true))

	calls = nil
	must(t, f.Sync())
	opened := slices.IndexFunc(calls, func(c testfs.Call) bool { return c.Op == "open" && filepath.Clean(c.Name) == dir })
	if opened < 0 || !slices.Contains(calls[opened:], testfs.Call{Op: "sync"}) {
		t.Errorf("the calls were %v", calls)
	}
}
