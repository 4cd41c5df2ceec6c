package hzipfs_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"slices"
	"testing"

	"github.com/spf13/afero"
	"pgregory.net/rapid"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

const blockSize = 128 << 10

func TestMain(m *testing.M) { testfs.Main(m) }

// onEachBase runs a test on MemMapFs, and on OsFs in an empty working directory.
func onEachBase(t *testing.T, test func(t *testing.T, base afero.Fs, z *hzipfs.Fs)) {
	for _, base := range []afero.Fs{afero.NewMemMapFs(), afero.NewOsFs()} {
		t.Run(base.Name(), func(t *testing.T) {
			t.Chdir(t.TempDir())
			test(t, base, hzipfs.New(base))
		})
	}
}

func must(t rapid.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func wantError(t rapid.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}

func open(t rapid.TB, in afero.Fs, name string, flag int) afero.File {
	t.Helper()
	f, err := in.OpenFile(name, flag, 0o644)
	must(t, err)
	return f
}

func write(t rapid.TB, in afero.Fs, name string, data []byte) {
	t.Helper()
	must(t, afero.WriteFile(in, name, data, 0o644))
}

func appendTo(in afero.Fs, name string, data []byte) error {
	f, err := in.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	return errors.Join(errorOf(f.Write(data)), f.Close())
}

// wantFile checks a file's bytes and its size.
func wantFile(t rapid.TB, in afero.Fs, name string, want []byte) {
	t.Helper()
	got, err := afero.ReadFile(in, name)
	must(t, err)
	info, err := in.Stat(name)
	must(t, err)
	if !bytes.Equal(got, want) || info.Size() != int64(len(want)) {
		t.Fatalf("%s has %d bytes and size %d; want %d, or other bytes", name, len(got), info.Size(), len(want))
	}
}

// wantStored checks that a file of the base is an ordinary hzip file.
func wantStored(t rapid.TB, base afero.Fs, name string, want []byte) {
	t.Helper()
	stored, err := afero.ReadFile(base, name)
	must(t, err)
	if got, err := codec.Decode(nil, stored); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("%s holds %d bytes, want %d, or other bytes: %v", name, len(got), len(want), err)
	}
}

func list(t rapid.TB, in afero.Fs, dir string) []fs.FileInfo {
	t.Helper()
	infos, err := afero.ReadDir(in, dir)
	must(t, err)
	return infos
}

func wantNames(t rapid.TB, in afero.Fs, dir string, want ...string) {
	t.Helper()
	var got []string
	for _, info := range list(t, in, dir) {
		got = append(got, info.Name())
	}
	if !slices.Equal(got, want) {
		t.Fatalf("%s of %s lists %q, want %q", dir, in.Name(), got, want)
	}
}
