package hzipfs_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"sync"
	"testing"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
)

// gcsfs writes a warning to the standard log at each Seek. If a file of ours were that log's output, it would deadlock.
func TestGCSPrintsNoWarning(t *testing.T) {
	var warnings bytes.Buffer
	log.SetOutput(&warnings)
	defer log.SetOutput(os.Stderr)
	keepPlain := hzipfs.WithUncompressed(func(name string) bool { return name == "b/plain" })
	for _, store := range testfs.GCSVersions("b") {
		for _, name := range []string{"b/log", "b/plain"} {
			z, want := hzipfs.New(store, keepPlain), testfs.Data(300_000, 1)
			write(t, z, name, want)
			must(t, appendTo(z, name, []byte("a line")), appendTo(z, name, want))
			f := open(t, z, name, os.O_RDWR)
			must(t, errorOf(f.ReadAt(make([]byte, 9), 200_000)), errorOf(f.Seek(1, io.SeekStart)), errorOf(f.Write(want[1:9])), f.Close())
			wantFile(t, z, name, fmt.Appendf(nil, "%sa line%s", want, want))
		}
	}
	if warnings.Len() > 0 {
		t.Errorf("the log has %q", &warnings)
	}
}

func TestARefusedRequestIsNoDamageOnGCS(t *testing.T) {
	log.SetOutput(io.Discard)
	defer log.SetOutput(os.Stderr)
	store, want := testfs.GCSVersions("b")["main"], testfs.Data(100_000, 1)
	write(t, hzipfs.New(store), "b/file", want)
	store.Requests = 0
	wantFile(t, hzipfs.New(store), "b/file", want)
	if store.Requests > 8 { // reading and Stat each take one to look it up, one to open it, and two to read it
		t.Errorf("reading took %d requests", store.Requests)
	}
	for _, base := range []afero.Fs{store, disguised{hidden{store}}} {
		for store.RefuseAt = 1; store.RefuseAt < 20; store.RefuseAt++ {
			store.Requests = 0
			got, err := afero.ReadFile(hzipfs.New(base), "b/file")
			if !errors.Is(err, testfs.ErrRefused) && (err != nil || !bytes.Equal(got, want)) {
				t.Errorf("%T, with request %d refused: %d bytes, %v", base, store.RefuseAt, len(got), err)
			}
		}
	}
}

// A disguised base has a name of its own, and its inner one is out of sight.
type disguised struct{ hidden }

// hidden is no pointer or interface, so the search for inner layers passes it by.
type hidden struct{ afero.Fs }

func (disguised) Name() string { return "disguised" }

// Only the race detector, or the check in Go's maps, makes this fail.
func TestEditsOnGCSRunInParallel(t *testing.T) {
	z := hzipfs.New(testfs.GCSVersions("b")["v1.15.0"])
	errs := make([]error, 4)
	var editors sync.WaitGroup
	for i := range errs {
		name := fmt.Sprint("b/file", i)
		write(t, z, name, []byte("old"))
	}
	for i := range errs {
		editors.Go(func() {
			for range 50 {
				f, err := z.OpenFile(fmt.Sprint("b/file", i), os.O_WRONLY, 0)
				if err == nil {
					err = errors.Join(errorOf(f.WriteString("O")), f.Close())
				}
				errs[i] = errors.Join(errs[i], err)
			}
		})
	}
	editors.Wait()
	must(t, errs...)
	wantFile(t, z, "b/file0", []byte("Old"))
}

// Only a bucket has no parent to list. A name at the top of a confined store has one.
func TestTheStartOfANameIsNoFolderAtTheTopOfAConfinedGCS(t *testing.T) {
	z := hzipfs.New(afero.NewBasePathFs(testfs.GCSVersions("b")["v1.15.0"], "b/prefix"))
	write(t, z, "doc2", []byte("longer"))
	wantError(t, errorOf(z.Stat("doc")), os.ErrNotExist)
	write(t, z, "doc", []byte("shorter"))
	wantFile(t, z, "doc", []byte("shorter"))
}
