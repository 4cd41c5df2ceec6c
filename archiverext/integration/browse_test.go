package integration

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mholt/archives"

	"github.com/hzip/hzip/codec"
)

func TestFileSystems(t *testing.T) {
	packed := sampleTree.archive(t, tarWith(hzip{}))
	path := filepath.Join(t.TempDir(), "a.tar.hzip")
	must(t, os.WriteFile(path, packed, 0o644))
	byPath, err := archives.FileSystem(t.Context(), path, nil)
	must(t, err)
	byStream, err := archives.FileSystem(t.Context(), "", bytes.NewReader(packed))
	must(t, err)
	direct := &archives.ArchiveFS{Stream: io.NewSectionReader(bytes.NewReader(packed), 0, int64(len(packed))), Format: tarWith(hzip{})}
	for _, files := range []fs.FS{byPath, byStream, direct} {
		sampleTree.requireEqual(t, readTree(t, files))
		must(t, fstest.TestFS(mendedFS{files.(*archives.ArchiveFS)}, slices.Collect(maps.Keys(sampleTree))...))
	}
}

// A mendedFS hides the library's one breach of fs.FS, which any format has: a
// directory handle gives all its entries again on each ReadDir(-1).
type mendedFS struct{ *archives.ArchiveFS }

func (m mendedFS) Open(name string) (fs.File, error) {
	f, err := m.ArchiveFS.Open(name)
	if dir, ok := f.(fs.ReadDirFile); ok {
		return mendedDir{dir}, err
	}
	return f, err
}

func (m mendedFS) Sub(dir string) (fs.FS, error) {
	return fs.Sub(struct{ fs.ReadDirFS }{m}, dir)
}

type mendedDir struct{ fs.ReadDirFile }

func (d mendedDir) ReadDir(n int) ([]fs.DirEntry, error) {
	if n > 0 {
		return d.ReadDirFile.ReadDir(n)
	}
	entries, err := d.ReadDirFile.ReadDir(math.MaxInt32)
	if err == io.EOF {
		err = nil
	}
	return entries, err
}

func TestPlainTarNeedsTheMendToo(t *testing.T) {
	files, err := archives.FileSystem(t.Context(), "", bytes.NewReader(sampleTree.archive(t, archives.Tar{})))
	must(t, err)
	if err := fstest.TestFS(files, "empty"); err == nil || !strings.Contains(err.Error(), "ReadDir(-1) at EOF") {
		t.Errorf("mendedFS can go: %v", err)
	}
}

func TestFileSystemOfOneFile(t *testing.T) {
	path, want := filepath.Join(t.TempDir(), "a.txt.hzip"), letters(300_000)
	must(t, os.WriteFile(path, codec.Encode(nil, []byte(want)), 0o644))
	files, err := archives.FileSystem(t.Context(), path, nil)
	must(t, err)
	if got, err := fs.ReadFile(files, "a.txt.hzip"); string(got) != want || err != nil {
		t.Errorf("got %d bytes and %v", len(got), err)
	}
}

type countedFile struct {
	file *os.File
	read int64
}

func (f *countedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	f.read += int64(n)
	return n, err
}

func TestLastMemberOf1GiBSkipsTheRest(t *testing.T) {
	const members, memberSize = 64, 16 << 20
	// One bit for each byte keeps the file on disk small.
	contents := []byte(letters(memberSize))
	for i := range contents {
		contents[i] = 'a' + contents[i]&1
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "large.tar.hzip"))
	must(t, err)
	defer func() { must(t, file.Close()) }()
	compressed, err := hzip{Level: 1}.OpenWriter(file)
	must(t, err)
	w := tar.NewWriter(compressed)
	for i := range members {
		contents[0] = byte(i)
		must(t, w.WriteHeader(&tar.Header{Name: fmt.Sprint(i), Size: memberSize, Mode: 0o644}))
		_, err := w.Write(contents)
		must(t, err)
	}
	must(t, errors.Join(w.Close(), compressed.Close()))
	size, err := file.Seek(0, io.SeekEnd)
	must(t, err)

	counted := &countedFile{file: file}
	requireCheap := func(what string) {
		share := 100 * float64(counted.read) / float64(size)
		t.Logf("%s read %.1f%% of the archive", what, share)
		if share >= 5 {
			t.Fail()
		}
		counted.read = 0
	}
	files, err := archives.FileSystem(t.Context(), "", io.NewSectionReader(counted, 0, size))
	must(t, err)
	if got, err := fs.ReadFile(files, fmt.Sprint(members-1)); err != nil || !bytes.Equal(got, contents) {
		t.Errorf("wrong contents: %v", err)
	}
	requireCheap("the last member")
	if entries, err := fs.ReadDir(files, "."); err != nil || len(entries) != members {
		t.Errorf("listed %d members: %v", len(entries), err)
	}
	requireCheap("the listing")
}
