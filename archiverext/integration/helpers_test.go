package integration

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mholt/archives"

	"github.com/hzip/hzip/archiverext"
)

type hzip = archiverext.Format[archives.MatchResult]

func init() { archives.RegisterFormat(hzip{}) }

func tarWith(compression archives.Compression) archives.CompressedArchive {
	return archives.CompressedArchive{Archival: archives.Tar{}, Extraction: archives.Tar{}, Compression: compression}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func letters(n int) string {
	r, text := rand.New(rand.NewPCG(1, uint64(n))), make([]byte, n)
	for i := range text {
		text[i] = 'a' + byte(r.ExpFloat64()*3)
	}
	return string(text)
}

// A tree is the contents of regular files, by name.
type tree map[string]string

var sampleTree = tree{
	"empty":         "",
	"readme.txt":    "hello\n",
	"data/letters":  letters(200_000),
	"data/deep/nil": strings.Repeat("\x00", 150_000),
}

func (files tree) onDisk(t *testing.T) string {
	dir := t.TempDir()
	for name, contents := range files {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(contents), 0o644))
	}
	return dir
}

func (files tree) entries(t *testing.T) []archives.FileInfo {
	entries, err := archives.FilesFromDisk(t.Context(), nil, map[string]string{files.onDisk(t) + string(filepath.Separator): ""})
	must(t, err)
	return entries
}

func (files tree) archive(t *testing.T, format archives.Archiver) []byte {
	var packed bytes.Buffer
	must(t, format.Archive(t.Context(), &packed, files.entries(t)))
	return packed.Bytes()
}

func (files tree) requireEqual(t *testing.T, got tree) {
	t.Helper()
	if !maps.Equal(files, got) {
		t.Fatalf("got %d files that differ from the %d archived", len(got), len(files))
	}
}

func extract(ctx context.Context, format archives.Extractor, r io.Reader) (tree, error) {
	files := tree{}
	return files, format.Extract(ctx, r, func(_ context.Context, entry archives.FileInfo) error {
		if entry.IsDir() {
			return nil
		}
		f, err := entry.Open()
		if err != nil {
			return err
		}
		contents, err := io.ReadAll(f)
		files[strings.TrimPrefix(entry.NameInArchive, "./")] = string(contents)
		return errors.Join(err, f.Close())
	})
}

func readTree(t *testing.T, from fs.FS) tree {
	files := tree{}
	must(t, fs.WalkDir(from, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		contents, err := fs.ReadFile(from, name)
		files[name] = string(contents)
		return err
	}))
	return files
}

// sources gives packed as a stream, and as something that seeks.
func sources(packed []byte) []io.Reader {
	return []io.Reader{bytes.NewBuffer(packed), bytes.NewReader(packed)}
}
